% Weighted set covering: choose the cheapest sets that hold every element between them.
int: sets;
int: elements;
set of int: SET = 1..sets;
array [SET] of int: cost;
array [1..elements] of set of SET: covered_by;

array [SET] of var 0..1: chosen;
var 0..sum(cost): objective;

constraint forall (e in 1..elements) (sum (s in covered_by[e]) (chosen[s]) >= 1);
constraint objective = sum (s in SET) (cost[s] * chosen[s]);

array [SET] of SET: dearest_first =
  arg_sort([-1000 * cost[s] div (1 + count (e in 1..elements) (s in covered_by[e])) | s in SET]);

solve :: int_search([chosen[s] | s in dearest_first], input_order, indomain_min) minimize objective;
