predicate portfolio_all_different_except(array [int] of var int: xs, set of int: except);

predicate fzn_alldifferent_except(array [int] of var int: xs, set of int: except) =
  if length(xs) > 1 then portfolio_all_different_except(xs, except) else true endif;
