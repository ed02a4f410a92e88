include "portfolio_graph.mzn";

predicate fzn_dwst_reif(
  int: N, int: E, array [int] of int: from, array [int] of int: to, array [int] of int: w, var int: root,
  array [int] of var bool: es, var int: weight_bound, var bool: b
) =
  let { array [int] of var bool: ns = [true | v in 1..N] } in
  b <-> portfolio_reaches(from, to, root, ns, es) /\ portfolio_has_size_of_tree(ns, es) /\
    weight_bound = portfolio_weight(w, es);
