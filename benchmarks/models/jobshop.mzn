% Job shop: each job visits every machine in its own order; finish as early as possible.
include "disjunctive.mzn";

int: jobs;
int: machines;
set of int: JOB = 1..jobs;
set of int: STEP = 1..machines;
array [JOB, STEP] of int: machine;
array [JOB, STEP] of int: duration;

array [JOB, STEP] of var 0..sum(duration): start;
var 0..sum(duration): objective;

constraint forall (j in JOB, s in 2..machines) (start[j, s - 1] + duration[j, s - 1] <= start[j, s]);
constraint forall (j in JOB) (start[j, machines] + duration[j, machines] <= objective);
constraint forall (m in 1..machines) (disjunctive(
  [start[j, s] | j in JOB, s in STEP where machine[j, s] = m],
  [duration[j, s] | j in JOB, s in STEP where machine[j, s] = m]));

solve :: int_search(array1d(start) ++ [objective], smallest, indomain_min) minimize objective;
