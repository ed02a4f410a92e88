% expect: solutions 66
% A triangle, though no variable has a bound of its own.
var int: x; var int: y;
constraint x + y >= 0 /\ x + 2*y >= 0 /\ 2*x + 3*y <= 10;
solve satisfy;
