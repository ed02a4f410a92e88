% The start of an optional task, as a resource should see it. MiniZinc gives an absent task
% the start 0, which would hide its release date for as long as it may be absent.
function var int: portfolio_start(var opt int: s) :: promise_total =
  if is_fixed(occurs(s)) \/ not has_bounds(deopt(s)) \/ 0 in dom(s) then deopt(s)
  else let {
    var lb(s)..ub(s): start;
    constraint int_eq_imp(start, deopt(s), occurs(s));
    constraint occurs(s) \/ start <= lb(s);
  } in start endif;
