include "fzn_cumulative_reif.mzn";

% An absent task uses nothing.
predicate fzn_cumulative_opt_reif(
  array [int] of var opt int: start, array [int] of var int: duration, array [int] of var int: resource, var int: capacity, var bool: bb
) =
  fzn_cumulative_reif(
    [deopt(s) | s in start], array1d(duration), [resource[i] * occurs(start[i]) | i in index_set(start)], capacity, bb
  );
