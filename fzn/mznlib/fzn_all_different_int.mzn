predicate portfolio_all_different(array [int] of var int: xs);

predicate fzn_all_different_int(array [int] of var int: xs) =
  if length(xs) > 1 then portfolio_all_different(xs) else true endif;
