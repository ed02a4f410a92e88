% expect: optimum -250000000000
% A parabola on a wide domain.
var -1000000000..1000000000: x; var -1000000000..1000000000: y;
var int: obj :: add_to_output = x*x - 1000000*x + pow(y - x, 2);
solve minimize obj;
