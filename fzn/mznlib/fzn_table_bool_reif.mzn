include "fzn_table_int_reif.mzn";

predicate fzn_table_bool_reif(array [int] of var bool: xs, array [int, int] of bool: rows, var bool: holds) =
  fzn_table_int_reif(
    [bool2int(x) | x in xs],
    array2d(index_set_1of2(rows), index_set_2of2(rows), [bool2int(cell) | cell in rows]), holds
  );
