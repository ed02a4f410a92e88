% One sum for each window learns better than MiniZinc's own differences of prefix
% sums. Those are kept for long windows, where they are far smaller.
predicate fzn_sliding_sum(int: low, int: up, int: window_size, array [int] of var int: xs) =
  let { array [int] of var int: x = array1d(xs); set of int: Starts = 0..length(x) - window_size } in
  if window_size <= 32 then
    forall (i in Starts) (
      let { var int: total = sum (j in 1..window_size) (x[i + j]) } in total >= low /\ total <= up
    )
  else
    let { array [0..length(x)] of var int: prefix } in
    prefix[0] = 0 /\ forall (i in index_set(x)) (prefix[i] = prefix[i - 1] + x[i]) /\
    forall (i in Starts) (prefix[i + window_size] - prefix[i] >= low /\ prefix[i + window_size] - prefix[i] <= up)
  endif;
