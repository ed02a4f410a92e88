% expect: optimum 2200
% A small linear programme with free variables.
var int: a; var int: b; var int: obj :: add_to_output = 30*a + 20*b;
constraint 2*a + b <= 140 /\ a + b <= 80;
solve maximize obj;
