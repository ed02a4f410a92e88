predicate portfolio_cumulative(
  array [int] of var int: start,
  array [int] of var int: duration,
  array [int] of var int: use,
  var int: capacity
);

predicate fzn_cumulative(
  array [int] of var int: start,
  array [int] of var int: duration,
  array [int] of var int: resource,
  var int: capacity
) =
  if length(start) > 0 then portfolio_cumulative(start, duration, resource, capacity) else true endif;
