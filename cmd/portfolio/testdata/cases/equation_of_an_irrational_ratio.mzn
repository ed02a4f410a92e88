% expect: unsat
% The root of two is no fraction.
var 1..1000000000: x; var 1..1000000000: y;
constraint x * x = 2 * y * y;
solve satisfy;
