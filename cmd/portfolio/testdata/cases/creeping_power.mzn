% expect: unsat
% A power below its base.
var 1..1000000000: x; var 1..2: k;
constraint pow(x, k) < x;
solve satisfy;
