% expect: unsat
% A minimum below both of its arguments, in other units.
var 0..1000000000000: x; var 0..1000000000000: y; var 0..1000000000000: z;
constraint 3*z >= min(x, y) + 3 /\ x >= 3*z /\ y >= 3*z + 1;
solve satisfy;
