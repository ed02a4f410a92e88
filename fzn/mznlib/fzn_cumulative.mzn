predicate portfolio_cumulative(
  array [int] of var int: start,
  array [int] of var int: duration,
  array [int] of var int: use,
  var int: capacity
);

predicate fzn_cumulative(
  array [int] of var int: start,
  array [int] of var int: duration,
  array [int] of var int: use,
  var int: capacity
) =
  if length(start) > 0 then portfolio_cumulative(start, duration, use, capacity) else true endif;
