% The capacity holds as each task starts. MiniZinc's own form needs bounds on the starts.
predicate fzn_cumulative_reif(
  array [int] of var int: start, array [int] of var int: duration, array [int] of var int: resource, var int: capacity, var bool: bb
) =
  let {
    set of int: tasks = index_set(start);
    array [int] of var bool: fits = [
      duration[j] <= 0 \/
      resource[j] + sum (i in tasks diff {j}) (resource[i] * (start[i] <= start[j] /\ start[j] < start[i] + duration[i])) <= capacity
      | j in tasks
    ];
  } in
  bb <-> (length(start) = 0 \/ capacity >= 0) /\ forall (fits);
