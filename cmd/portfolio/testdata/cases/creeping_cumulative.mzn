% expect: optimum 12
% The shortest span of six tasks, anywhere on a vast horizon.
include "cumulative.mzn";
array[1..6] of var 0..1000000000000: s; array[1..6] of int: d = [5, 5, 5, 7, 7, 7];
constraint cumulative(s, d, [1, 1, 1, 1, 1, 1], 3);
var int: obj :: add_to_output = max(i in 1..6)(s[i] + d[i]) - min(s);
solve minimize obj;
