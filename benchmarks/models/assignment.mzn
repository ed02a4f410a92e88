% Generalised assignment: give each job to one agent, within the agents' capacities, at least cost.
int: jobs;
int: agents;
set of int: JOB = 1..jobs;
set of int: AGENT = 1..agents;
array [JOB, AGENT] of int: cost;
array [JOB, AGENT] of int: load;
array [AGENT] of int: capacity;

array [JOB, AGENT] of var 0..1: does;
var 0..sum(cost): objective;

constraint forall (j in JOB) (sum (a in AGENT) (does[j, a]) = 1);
constraint forall (a in AGENT) (sum (j in JOB) (load[j, a] * does[j, a]) <= capacity[a]);
constraint objective = sum (j in JOB, a in AGENT) (cost[j, a] * does[j, a]);

solve
  :: int_search([does[j, a] | j in JOB, a in arg_sort(row(cost, j))], input_order, indomain_max)
  minimize objective;
