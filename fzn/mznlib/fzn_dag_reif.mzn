% A node's depth is its longest way in, or n past a cycle. As in MiniZinc's own form, an
% edge needs only its head in ns.
predicate fzn_dag_reif(
  array [int] of int: from, array [int] of int: to, array [int] of var bool: ns, array [int] of var bool: es, var bool: b
) =
  let { int: n = length(ns); array [index_set(ns)] of var 0..n: depth } in
  forall (v in index_set(ns)) (
    depth[v] = min(n, max([0] ++ [depth[from[e]] + 1 - (n + 1) * (not es[e]) | e in index_set(es) where to[e] = v]))
  ) /\
  (b <-> forall (k in depth) (k < n) /\ forall (e in index_set(es)) (es[e] -> ns[to[e]]));
