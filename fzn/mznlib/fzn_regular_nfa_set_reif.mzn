% Follows the set of states that each prefix can reach.
predicate fzn_regular_nfa_reif(
  array [int] of var int: xs, int: Q, set of int: S, array [int, int] of set of int: d, int: q0, set of int: F, var bool: b
) =
  let { array [int] of var int: x = array1d(xs); array [0..length(xs), 1..Q] of var bool: reached } in
  forall (q in 1..Q) (reached[0, q] = (q = q0)) /\
  forall (i in index_set(x), q in 1..Q) (
    reached[i, q] <-> exists (p in 1..Q) (reached[i - 1, p] /\ x[i] in {s | s in S where q in d[p, s]})
  ) /\
  (b <-> exists (q in F) (reached[length(xs), q]));
