% Multi-dimensional knapsack: take the most profitable items that fit every capacity.
int: items;
int: dimensions;
set of int: ITEM = 1..items;
set of int: DIMENSION = 1..dimensions;
array [ITEM] of int: profit;
array [DIMENSION, ITEM] of int: weight;
array [DIMENSION] of int: capacity;

array [ITEM] of var 0..1: take;
var 0..sum(profit): objective;

constraint forall (d in DIMENSION) (sum (i in ITEM) (weight[d, i] * take[i]) <= capacity[d]);
constraint objective = sum (i in ITEM) (profit[i] * take[i]);

array [ITEM] of ITEM: densest_first =
  arg_sort([-1000 * profit[i] div sum (d in DIMENSION) (weight[d, i]) | i in ITEM]);

solve :: int_search([take[i] | i in densest_first], input_order, indomain_max) maximize objective;
