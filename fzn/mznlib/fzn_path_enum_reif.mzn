include "portfolio_graph.mzn";

predicate fzn_path_reif(
  array [int] of int: from, array [int] of int: to, var int: source, var int: sink, array [int] of var bool: ns,
  array [int] of var bool: es, var bool: b
) =
  b <-> portfolio_connects(from, to, source, ns, es) /\ portfolio_has_size_of_tree(ns, es) /\
    portfolio_has_degrees_of_path(from, to, source, sink, ns, es);
