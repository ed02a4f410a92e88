% Resource-constrained project scheduling: finish as early as precedences and resources allow.
include "cumulative.mzn";

int: tasks;
int: resources;
set of int: TASK = 1..tasks;
array [TASK] of int: duration;
array [TASK] of set of TASK: successors;
array [1..resources, TASK] of int: use;
array [1..resources] of int: capacity;

array [TASK] of var 0..sum(duration): start;
var 0..sum(duration): objective;

constraint forall (t in TASK, u in successors[t]) (start[t] + duration[t] <= start[u]);
constraint forall (t in TASK) (start[t] + duration[t] <= objective);
constraint forall (r in 1..resources) (cumulative(start, duration, row(use, r), capacity[r]));

solve :: int_search(start ++ [objective], smallest, indomain_min) minimize objective;
