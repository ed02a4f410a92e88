% expect: unsat
% A magnitude above the number and its negation.
var -1000000000000..1000000000000: x; var 0..1000000000000: a;
constraint a = abs(x) /\ a > x /\ a > -x;
solve satisfy;
