% expect: optimum 163
% A line through six points.
array[1..6] of int: y = [52, 95, 161, 198, 255, 310];
var int: a; var int: b;
var int: obj :: add_to_output = sum(i in 1..6)((a*i + b - y[i]) * (a*i + b - y[i]));
solve minimize obj;
