include "portfolio_occurrences.mzn";

predicate fzn_count_lt(array [int] of var int: xs, var int: value, var int: n) =
  n < portfolio_occurrences(xs, value);
