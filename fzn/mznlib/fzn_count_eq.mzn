predicate portfolio_count(array [int] of var int: xs, var int: value, var int: n);

predicate fzn_count_eq(array [int] of var int: xs, var int: value, var int: n) =
  portfolio_count(xs, value, n);
