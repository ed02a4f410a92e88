% expect: unsat
% The proof has no use for the unbounded variables.
include "all_different.mzn";
array[1..5] of var 1..5: x; var int: a; var int: b; var int: c;
constraint all_different(x) /\ sum(i in 1..5)(x[i]*x[i]) = 56;
constraint 3*a + 5*b >= 7*c + x[1];
solve satisfy;
