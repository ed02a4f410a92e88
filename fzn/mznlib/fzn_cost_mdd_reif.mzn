% The diagram is deterministic, so xs pick one path from node 1. It must end in node 0.
predicate fzn_cost_mdd_reif(
  array [int] of var int: xs, int: N, array [int] of int: level, int: E, array [int] of int: from,
  array [int] of set of int: label, array [int] of int: cost, array [int] of int: to, var int: total_cost, var bool: b
) =
  let {
    array [0..N] of var bool: reached;
    array [int] of var bool: taken = [reached[from[e]] /\ xs[level[from[e]]] in label[e] | e in 1..E];
  } in
  forall (n in 0..N) (reached[n] <-> n = 1 \/ exists (e in 1..E where to[e] = n) (taken[e])) /\
  (b <-> reached[0] /\ total_cost = sum (e in 1..E) (cost[e] * taken[e]));
