% Four jobs each visit four machines in their own order. Finish as early as possible.
include "disjunctive.mzn";

set of int: JOB = 1..4;
set of int: STEP = 1..4;
array [JOB, STEP] of int: machine = [| 1, 2, 3, 4 | 2, 1, 4, 3 | 3, 4, 1, 2 | 1, 3, 2, 4 |];
array [JOB, STEP] of int: duration = [| 5, 7, 3, 4 | 6, 2, 8, 5 | 4, 6, 7, 2 | 3, 9, 4, 6 |];

array [JOB, STEP] of var 0..sum(duration): start;
var 0..sum(duration): makespan;

constraint forall (j in JOB, s in 2..4) (start[j, s - 1] + duration[j, s - 1] <= start[j, s]);
constraint forall (j in JOB) (start[j, 4] + duration[j, 4] <= makespan);
constraint forall (m in 1..4) (disjunctive(
  [start[j, s] | j in JOB, s in STEP where machine[j, s] = m],
  [duration[j, s] | j in JOB, s in STEP where machine[j, s] = m]));

solve :: int_search(array1d(start) ++ [makespan], smallest, indomain_min) minimize makespan;
