include "portfolio_precedes.mzn";

predicate fzn_value_precede_chain_int_reif(array [int] of int: order, array [int] of var int: xs, var bool: b) =
  let { array [int] of int: v = array1d(order) } in
  b <-> forall (i in 2..length(v)) (portfolio_precedes([x = v[i - 1] | x in xs], [x = v[i] | x in xs]));
