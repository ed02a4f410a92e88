% expect: unsat
% No two squares add up to 3 modulo 4.
var int: x; var int: y; var int: z;
constraint x * x + y * y = 4 * z + 3;
solve satisfy;
