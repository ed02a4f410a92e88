% expect: unsat
% Even and odd at once.
var int: x; var int: a; var int: b;
constraint x = 2*a /\ x = 2*b + 1;
solve satisfy;
