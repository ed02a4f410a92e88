include "portfolio_start.mzn";

% An absent task counts as starting after all others and ending before them.
predicate fzn_span(var opt int: s0, var int: d0, array [int] of var opt int: s, array [int] of var int: d) =
  let {
    array [int] of var bool: present = [occurs(t) | t in s];
    array [int] of var int: start = [portfolio_start(t) | t in s];
    array [int] of var int: end = [start[i] + array1d(d)[i] | i in index_set(start)];
  } in
  (occurs(s0) <-> exists (present)) /\ (absent(s0) -> d0 = 0) /\
  if length(s) = 0 then true else
    let {
      var int: late = if forall (t in start) (has_bounds(t)) then ub_array(start) else max(start) endif;
      var int: early = if forall (t in end) (has_bounds(t)) then lb_array(end) else min(end) endif;
      var int: first = min([[late, start[i]][1 + present[i]] | i in index_set(start)]);
      var int: last = max([[early, end[i]][1 + present[i]] | i in index_set(start)]);
    } in occurs(s0) -> deopt(s0) = first /\ deopt(s0) + d0 = last
  endif;
