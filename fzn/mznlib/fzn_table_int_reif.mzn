include "fzn_table_int.mzn";

% Small domains make one table of all tuples, with holds as a last column. Larger
% ones, on which MiniZinc's own form explodes or stops, get a Boolean for each row.
predicate fzn_table_int_reif(array [int] of var int: xs, array [int, int] of int: rows, var bool: holds) =
  let {
    int: width = length(xs);
    set of int: Columns = 1..width;
    set of int: Rows = 1..card(index_set_1of2(rows));
    array [Columns] of var int: x = array1d(xs);
    array [int, int] of int: cell = array2d(Rows, Columns, array1d(rows));
  } in
  if forall (y in x) (has_bounds(y)) /\ sum (y in x where has_bounds(y)) (log2(dom_size(y))) <= 12 then
    let {
      % A tuple's number has its values' ranks for digits.
      array [Columns] of int: step = [product (k in 1..j - 1) (dom_size(x[k])) | j in Columns];
      int: tuples = product (y in x) (dom_size(y));
      array [Columns] of set of int: values = [dom(y) | y in x];
      set of int: listed = {
        sum (j in Columns) (step[j] * sum (v in values[j]) (v < cell[r, j]))
      | r in Rows where forall (j in Columns) (cell[r, j] in values[j])};
    } in
    fzn_table_int(x ++ [bool2int(holds)], array2d(1..tuples, 1..width + 1, [
      if j > width then bool2int(t in listed) else values[j][t div step[j] mod card(values[j]) + 1] endif
    | t in 0..tuples - 1, j in 1..width + 1]))
  else
    let { array [Rows] of var bool: matches = [forall (j in Columns) (x[j] = cell[r, j]) | r in Rows] } in
    (holds <-> exists(matches)) /\
    % Once the table holds, these implied clauses remove every value without a row.
    forall (j in Columns) (
      let { set of int: values = {cell[r, j] | r in Rows} } in
      (holds -> x[j] in values) /\
      forall (v in values) (clause([matches[r] | r in Rows where cell[r, j] = v], [holds, x[j] = v]))
    )
  endif;
