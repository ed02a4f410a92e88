include "fzn_value_precede_chain_int.mzn";

% The i-th variable is at most i, so the chain is never longer than the array.
predicate fzn_seq_precede_chain_int(array [int] of var int: xs) =
  let {
    array [int] of var int: x = array1d(xs);
    int: last = max([0] ++ [if has_bounds(x[i]) then min(i, ub(x[i])) else i endif | i in index_set(x)]);
  } in
  forall (i in index_set(x)) (x[i] <= i) /\ fzn_value_precede_chain_int([v | v in 1..last], x);
