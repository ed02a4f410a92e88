include "fzn_cumulative.mzn";

% Under upper bounds, and with nothing negative, each machine is a cumulative of optional tasks.
% Otherwise the load is checked wherever a task starts or ends, if some task runs there.
predicate fzn_cumulatives(
  array [int] of var int: start, array [int] of var int: duration, array [int] of var int: resource,
  array [int] of var int: machine, array [int] of var int: bound, bool: is_upper_bound, int: min_machine
) =
  let { set of int: Tasks = index_set(start); array [int] of var int: limit = array1d(bound) } in
  if is_upper_bound /\ lb_array(resource) >= 0 /\ lb_array(bound) >= 0 then
    forall (k in index_set(limit)) (
      let { int: m = min_machine + k - 1; set of int: On = {i | i in Tasks where m in dom(machine[i])} } in
      fzn_cumulative([start[i] | i in On], [duration[i] | i in On], [resource[i] * (machine[i] = m) | i in On], limit[k])
    )
  else
    forall (j in Tasks, t in [start[j], start[j] + duration[j]]) (
      let {
        array [int] of var bool: runs = [machine[i] = machine[j] /\ start[i] <= t /\ t < start[i] + duration[i] | i in Tasks];
        var int: excess = sum (k in index_set(runs)) (array1d(resource)[k] * runs[k]) - limit[machine[j] - min_machine + 1];
      } in exists (runs) -> if is_upper_bound then excess <= 0 else excess >= 0 endif
    )
  endif;
