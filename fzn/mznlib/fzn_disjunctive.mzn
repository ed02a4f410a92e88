predicate portfolio_disjunctive(array [int] of var int: start, array [int] of var int: duration);

predicate fzn_disjunctive(array [int] of var int: start, array [int] of var int: duration) =
  if length(start) > 0 then portfolio_disjunctive(start, duration) else true endif;
