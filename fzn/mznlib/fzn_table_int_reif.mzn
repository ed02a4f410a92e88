% One Boolean for each row. MiniZinc's own form lists every tuple of the domains,
% and stops at five variables.
predicate fzn_table_int_reif(array [int] of var int: xs, array [int, int] of int: rows, var bool: holds) =
  let {
    set of int: Columns = 1..length(xs);
    set of int: Rows = 1..card(index_set_1of2(rows));
    array [Columns] of var int: x = array1d(xs);
    array [int, int] of int: cell = array2d(Rows, Columns, array1d(rows));
    array [Rows] of var bool: matches = [forall (j in Columns) (x[j] = cell[r, j]) | r in Rows];
  } in
  (holds <-> exists(matches)) /\
  % Once the table holds, these implied clauses remove every value without a row.
  forall (j in Columns) (
    let { set of int: values = {cell[r, j] | r in Rows} } in
    (holds -> x[j] in values) /\
    forall (v in values) (clause([matches[r] | r in Rows where cell[r, j] = v], [holds, x[j] = v]))
  );
