include "portfolio_graph.mzn";

predicate fzn_connected_reif(
  array [int] of int: from, array [int] of int: to, array [int] of var bool: ns, array [int] of var bool: es,
  var bool: b
) =
  b <-> portfolio_connects(from, to, portfolio_first_node(ns), ns, es);
