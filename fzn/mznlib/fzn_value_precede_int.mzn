predicate portfolio_value_precede(int: s, int: t, array [int] of var int: xs);

predicate fzn_value_precede_int(int: before, int: after, array [int] of var int: xs) =
  if length(xs) > 0 then portfolio_value_precede(before, after, xs) else true endif;
