% expect: unsat
% Four different values within a span of two.
include "all_different.mzn";
array[1..4] of var 0..1000000000000: x;
constraint all_different(x) /\ max(x) - min(x) <= 2;
solve satisfy;
