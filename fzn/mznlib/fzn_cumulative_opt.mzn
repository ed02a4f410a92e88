include "fzn_cumulative.mzn";
include "portfolio_start.mzn";

% An absent task uses nothing. It keeps its own duration, whose lower bound counts while it is still optional.
predicate fzn_cumulative_opt(
  array [int] of var opt int: start, array [int] of var int: duration, array [int] of var int: resource, var int: capacity
) =
  fzn_cumulative(
    [portfolio_start(s) | s in start], array1d(duration), [resource[i] * occurs(start[i]) | i in index_set(start)], capacity
  );
