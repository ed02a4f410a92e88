% expect: unsat
% Each entry is above the chosen one.
array[1..4] of var 0..1000000000000: x; var 1..4: i; var 0..1000000000000: z;
constraint z = x[i] /\ forall(j in 1..4)(x[j] > z);
solve satisfy;
