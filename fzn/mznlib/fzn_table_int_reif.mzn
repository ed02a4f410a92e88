include "fzn_table_int.mzn";

% The table binds copies of xs, and has one more row, of blanks, for when b is false.
predicate fzn_table_int_imp(array [int] of var int: xs, array [int, int] of int: tuples, var bool: b) =
  if length(xs) = 0 \/ length(tuples) = 0 then b -> card(index_set_1of2(tuples)) > 0
  else
    let {
      int: width = length(xs);
      array [int] of int: cells = array1d(tuples);
      array [int] of set of int: values = [{cells[r * width + j] | r in 0..length(cells) div width - 1} | j in 1..width];
      array [int] of int: blank = [min(v) - 1 | v in values];
      array [int] of var int: copy = [let { var values[j] union {blank[j]}: y } in y | j in 1..width];
    } in
    portfolio_table(copy, cells ++ blank) /\
    forall (j in 1..width) (
      let { var int: x = array1d(xs)[j] } in
      (b <-> copy[j] != blank[j]) /\ (b -> x in values[j]) /\
      forall (v in values[j]) (copy[j] = v <-> b /\ x = v)
    )
  endif;

% Small domains make one table of all tuples, with b as a last column. Larger ones, on
% which MiniZinc's own form explodes or stops, get the form above and a clause for each row.
predicate fzn_table_int_reif(array [int] of var int: xs, array [int, int] of int: tuples, var bool: b) =
  let {
    int: width = length(xs);
    set of int: Columns = 1..width;
    set of int: Rows = 1..card(index_set_1of2(tuples));
    array [Columns] of var int: x = array1d(xs);
    array [int, int] of int: cell = array2d(Rows, Columns, array1d(tuples));
  } in
  if forall (y in x) (has_bounds(y)) /\ sum (y in x where has_bounds(y)) (log2(dom_size(y))) <= 12 then
    let {
      % A tuple's number has its values' ranks for digits.
      array [Columns] of int: step = [product (k in 1..j - 1) (dom_size(x[k])) | j in Columns];
      int: total = product (y in x) (dom_size(y));
      array [Columns] of set of int: values = [dom(y) | y in x];
      set of int: listed = {
        sum (j in Columns) (step[j] * sum (v in values[j]) (v < cell[r, j]))
      | r in Rows where forall (j in Columns) (cell[r, j] in values[j])};
    } in
    fzn_table_int(x ++ [bool2int(b)], array2d(1..total, 1..width + 1, [
      if j > width then bool2int(t in listed) else values[j][t div step[j] mod card(values[j]) + 1] endif
    | t in 0..total - 1, j in 1..width + 1]))
  else
    fzn_table_int_imp(x, cell, b) /\ forall (r in Rows) (clause([b], [x[j] = cell[r, j] | j in Columns]))
  endif;
