% expect: optimum 35
% A slack that may be as large as it likes.
include "all_different.mzn";
array[1..5] of var 1..5: x; var int: a; var int: b;
constraint all_different(x) /\ 3*a >= 2*b + x[1];
var int: obj :: add_to_output = sum(i in 1..5)(i * x[i]);
solve minimize obj;
