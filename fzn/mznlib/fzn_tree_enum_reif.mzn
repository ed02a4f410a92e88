include "portfolio_graph.mzn";

predicate fzn_tree_reif(
  array [int] of int: from, array [int] of int: to, var int: root, array [int] of var bool: ns,
  array [int] of var bool: es, var bool: b
) =
  b <-> portfolio_connects(from, to, root, ns, es) /\ portfolio_has_size_of_tree(ns, es);
