% expect: optimum 8000000000000000
% The only solutions are far out, where no bound points.
include "all_different.mzn";
array[1..3] of var int: y; var int: obj :: add_to_output;
constraint forall(i in 1..3)(y[i] >= 0) /\ all_different(y) /\ y[3] >= y[1] /\ y[3] >= y[2];
constraint obj >= 4000000000000000 * y[3];
solve minimize obj;
