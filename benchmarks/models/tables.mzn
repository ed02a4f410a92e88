% A random problem of ternary tables.
include "table.mzn";

int: variables;
int: values;
int: tables;
int: tuples;
array [1..tables, 1..3] of 1..variables: scope;
array [1..tables, 1..tuples, 1..3] of 1..values: allowed;

array [1..variables] of var 1..values: x;

constraint forall (t in 1..tables) (table(
  [x[scope[t, k]] | k in 1..3],
  array2d(1..tuples, 1..3, [allowed[t, r, k] | r in 1..tuples, k in 1..3])));

solve :: int_search(x, first_fail, indomain_min) satisfy;
