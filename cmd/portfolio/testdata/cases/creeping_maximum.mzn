% expect: unsat
% A maximum that is above all its arguments.
array[1..5] of var 0..1000000000000: x; var 0..1000000000000: m;
constraint m = max(x) /\ forall(i in 1..5)(x[i] + i <= m);
solve satisfy;
