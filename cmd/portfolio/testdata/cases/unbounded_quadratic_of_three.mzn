% expect: optimum -2703
% A convex quadratic, multiplied out.
var int: x; var int: y; var int: z;
var int: obj :: add_to_output = 2*x*x + 3*y*y + z*z + 2*x*y - y*z - 100*x + 70*y - 31*z;
solve minimize obj;
