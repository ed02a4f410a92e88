include "portfolio_graph.mzn";

predicate fzn_steiner_reif(
  int: N, int: E, array [int] of int: from, array [int] of int: to, array [int] of int: w,
  array [int] of var bool: ns, array [int] of var bool: es, var int: weight_bound, var bool: b
) =
  b <-> portfolio_connects(from, to, portfolio_first_node(ns), ns, es) /\ portfolio_has_size_of_tree(ns, es) /\
    weight_bound = portfolio_weight(w, es);
