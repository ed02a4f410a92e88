include "portfolio_segment.mzn";

predicate fzn_piecewise_linear_non_continuous_reif(
  var float: x, var float: y, array [int] of float: x_start, array [int] of float: x_end,
  array [int] of float: y_start, array [int] of float: y_end, var bool: b
) =
  b <-> exists (i in index_set(x_start)) (portfolio_on_segment(x, y, x_start[i], y_start[i], x_end[i], y_end[i]));
