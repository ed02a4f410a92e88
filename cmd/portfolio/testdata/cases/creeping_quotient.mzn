% expect: unsat
% A quotient above its dividend.
var 0..1000000000000: x; var 1..3: k; var 0..1000000000000: y;
constraint x div k > y /\ y >= x;
solve satisfy;
