predicate portfolio_disjunctive_strict(
  array [int] of var int: start,
  array [int] of var int: duration
);

predicate fzn_disjunctive_strict(array [int] of var int: start, array [int] of var int: duration) =
  if length(start) > 0 then portfolio_disjunctive_strict(start, duration) else true endif;
