% expect: optimum 2
% Only the dearer choice avoids the circle of averages.
array[1..3] of var 0..1000000000: x; var 1..2: obj :: add_to_output;
constraint obj = 1 -> (2*x[1] > x[2] + x[3] /\ 2*x[2] > x[1] + x[3] /\ 2*x[3] > x[1] + x[2]);
solve minimize obj;
