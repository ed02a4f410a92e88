include "fzn_nvalue.mzn";

predicate fzn_nvalue_reif(var int: n, array [int] of var int: xs, var bool: b) =
  let { var 0..length(xs): distinct; constraint fzn_nvalue(distinct, xs) } in b <-> n = distinct;
