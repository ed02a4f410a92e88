% expect: unsat
% The lesser number has the greater square. This creeps while the model is loaded.
var 0..1000000000: x; var 0..1000000000: y;
constraint x < y /\ x * x >= y * y;
solve satisfy;
