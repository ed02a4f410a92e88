% The greatest of 0 and of the first i heights, for each i, where no height counts above its place.
function array [int] of var int: portfolio_tops(array [int] of var int: heights) :: promise_total =
  let {
    array [0..length(heights)] of var 0..length(heights): top;
    constraint top[0] = 0 /\ forall (i in index_set(heights)) (top[i] = max(top[i - 1], min(i, heights[i])));
  } in top;

% Whether each place that is late has one that is early before it.
function var bool: portfolio_precedes(array [int] of var bool: early, array [int] of var bool: late) =
  let { array [int] of var int: seen = portfolio_tops([bool2int(e) | e in early]) } in
  forall (i in index_set(late)) (late[i] -> seen[i - 1] > 0);

% Whether each height is at most one more than 0 and all those before it.
function var bool: portfolio_climbs(array [int] of var int: heights) =
  let { array [int] of var int: top = portfolio_tops(heights) } in
  forall (i in index_set(heights)) (heights[i] <= top[i - 1] + 1);
