include "portfolio_symbol.mzn";

% State 0 has rejected the word, and stays.
predicate fzn_cost_regular_reif(
  array [int] of var int: xs, int: Q, int: S, array [int, int] of int: d, int: q0, set of int: F,
  array [int, int] of int: cost, var int: total_cost, var bool: b
) =
  let {
    array [int] of int: next = [if q = 0 \/ s > S then 0 else d[q, s] endif | q in 0..Q, s in 1..S + 1];
    array [int] of int: price = [if q = 0 \/ s > S then 0 else cost[q, s] endif | q in 0..Q, s in 1..S + 1];
    array [0..length(xs)] of var 0..Q: state;
    array [int] of var int: step = [(S + 1) * state[i - 1] + portfolio_symbol(array1d(xs)[i], 1..S) | i in 1..length(xs)];
  } in
  state[0] = q0 /\ forall (i in index_set(step)) (state[i] = next[step[i]]) /\
  (b <-> state[length(xs)] in F /\ total_cost = sum (t in step) (price[t]));
