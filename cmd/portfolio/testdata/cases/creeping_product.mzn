% expect: unsat
% A product below its factor.
var 1..1000000000000: x; var 1..3: k;
constraint k * x < x;
solve satisfy;
