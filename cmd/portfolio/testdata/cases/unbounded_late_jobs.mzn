% expect: optimum 2
% No horizon, and late jobs may be as late as they like.
include "disjunctive.mzn";
array[1..5] of int: d = [4, 3, 5, 2, 6]; array[1..5] of var int: s;
constraint forall(i in 1..5)(s[i] >= 0) /\ disjunctive(s, d);
var int: obj :: add_to_output = sum(i in 1..5)(s[i] + d[i] > 10);
solve minimize obj;
