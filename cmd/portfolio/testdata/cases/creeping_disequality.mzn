% expect: unsat
% Two amounts that differ, though neither is less.
array[1..3] of var 0..1000000000000: x;
constraint x[1] <= x[2] /\ x[2] <= x[3] /\ x[3] <= x[1] /\ x[1] != x[3];
solve satisfy;
