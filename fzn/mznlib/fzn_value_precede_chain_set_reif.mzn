include "portfolio_precedes.mzn";

predicate fzn_value_precede_chain_set_reif(array [int] of int: order, array [int] of var set of int: xs, var bool: b) =
  let { array [int] of int: v = array1d(order) } in
  b <-> forall (i in 2..length(v)) (portfolio_precedes(
    [v[i - 1] in x /\ not (v[i] in x) | x in xs], [v[i] in x /\ not (v[i - 1] in x) | x in xs]
  ));
