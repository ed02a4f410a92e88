% Colour a graph, given as a union of cliques, with as few colours as possible.
include "all_different.mzn";

int: nodes;
array [int] of set of 1..nodes: cliques;

array [1..nodes] of var 1..nodes: colour;
var 1..nodes: objective;

constraint forall (clique in cliques) (all_different([colour[n] | n in clique]));
constraint objective = max(colour);

% Colours are alike: fix those of the first clique.
constraint forall (i in 1..card(cliques[1])) (colour[[n | n in cliques[1]][i]] = i);

solve :: int_search(colour, first_fail, indomain_min) minimize objective;
