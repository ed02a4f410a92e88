% The first true position, or the first of all if none is true, as clauses.
predicate fzn_maximum_arg_bool(array [int] of var bool: xs, var int: idx) =
  if length(xs) = 0 then false
  else
    let { int: first = min(index_set(xs)) } in
    idx in index_set(xs) /\
    forall (i in index_set(xs)) (
      (xs[i] -> idx <= i) /\
      if i > first then (idx = i -> xs[i]) /\ (idx = first /\ xs[i] -> xs[first]) else true endif
    )
  endif;
