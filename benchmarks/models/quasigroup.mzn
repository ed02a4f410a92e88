% Complete a Latin square. A given 0 is a hole.
include "all_different.mzn";

int: n;
array [1..n, 1..n] of 0..n: given;

array [1..n, 1..n] of var 1..n: cell;

constraint forall (i, j in 1..n where given[i, j] > 0) (cell[i, j] = given[i, j]);
constraint forall (i in 1..n) (all_different(row(cell, i)) /\ all_different(col(cell, i)));

solve :: int_search(array1d(cell), first_fail, indomain_min) satisfy;
