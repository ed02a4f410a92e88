% expect: unsat
% Averages of amounts in different units.
var 0..1000000000: x; var 0..1000000000: y; var 0..1000000000: z;
constraint 2*x > 2*y + 3*z /\ 4*y > x + 3*z /\ 6*z > x + 2*y;
solve satisfy;
