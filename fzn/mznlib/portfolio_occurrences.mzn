include "fzn_count_eq.mzn";

% How many of xs equal value, for use in an inequality. For a fixed value it is a
% plain sum, so that the inequality is one row and wakes in one direction only.
function var int: portfolio_occurrences(array [int] of var int: xs, var int: value) :: promise_total =
  if is_fixed(value) then
    let { array [int] of var bool: hits = [x = value | x in xs] } in sum(hits)
  else
    let { var 0..length(xs): n; constraint portfolio_count(xs, value, n) } in n
  endif;
