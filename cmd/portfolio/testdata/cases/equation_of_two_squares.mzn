% expect: solutions 1
% A prime is a difference of squares in one way.
var 0..1000000000: x; var 0..1000000000: y;
constraint x * x - y * y = 17;
solve satisfy;
