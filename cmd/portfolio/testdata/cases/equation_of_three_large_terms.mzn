% expect: satisfiable
% Large coefficients that are coprime only all together.
var int: u; var int: v; var int: w;
constraint 1000036000099*u + 1000040000111*v + 1000070001221*w = 1;
solve satisfy;
