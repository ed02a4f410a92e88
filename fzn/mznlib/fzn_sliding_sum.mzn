% One sum for each window learns better than MiniZinc's own differences of prefix
% sums. Those are kept for long windows, where they are far smaller.
predicate fzn_sliding_sum(int: least, int: most, int: window, array [int] of var int: xs) =
  let { array [int] of var int: x = array1d(xs); set of int: Starts = 0..length(x) - window } in
  if window <= 32 then
    forall (i in Starts) (
      let { var int: total = sum (j in 1..window) (x[i + j]) } in total >= least /\ total <= most
    )
  else
    let { array [0..length(x)] of var int: prefix } in
    prefix[0] = 0 /\ forall (i in index_set(x)) (prefix[i] = prefix[i - 1] + x[i]) /\
    forall (i in Starts) (prefix[i + window] - prefix[i] >= least /\ prefix[i + window] - prefix[i] <= most)
  endif;
