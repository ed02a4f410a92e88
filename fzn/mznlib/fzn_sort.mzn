include "fzn_all_different_int.mzn";

% The permutation is stable, so that ties leave nothing to search. The ends and the
% sum are implied, and prune before the permutation is known.
predicate fzn_sort(array [int] of var int: xs, array [int] of var int: ys) =
  let {
    int: n = length(xs);
    array [int] of var int: x = array1d(xs);
    array [int] of var int: y = array1d(ys);
    array [1..n] of var 1..n: origin;
  } in
  if n = 0 then true
  else
    fzn_all_different_int(origin) /\
    forall (j in 1..n) (y[j] = x[origin[j]]) /\
    forall (j in 2..n) (y[j - 1] <= y[j] /\ (y[j - 1] < y[j] \/ origin[j - 1] < origin[j])) /\
    y[1] = min(x) /\ y[n] = max(x) /\ sum(y) = sum(x)
  endif;
