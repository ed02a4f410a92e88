% Travelling salesperson: the shortest tour of the cities.
include "circuit.mzn";

int: cities;
set of int: CITY = 1..cities;
array [CITY, CITY] of int: distance;

array [CITY] of var CITY: next;
array [CITY] of var int: leg = [row(distance, c)[next[c]] | c in CITY];
var int: objective = sum(leg);

constraint circuit(next);

solve
  :: seq_search([int_search(leg, max_regret, indomain_min), int_search(next, input_order, indomain_min)])
  minimize objective;
