% The first true position, or the first of all if none is true, as clauses.
predicate fzn_maximum_arg_bool(array [int] of var bool: xs, var int: position) =
  if length(xs) = 0 then false
  else
    let { int: first = min(index_set(xs)) } in
    position in index_set(xs) /\
    forall (i in index_set(xs)) (
      (xs[i] -> position <= i) /\
      if i > first then (position = i -> xs[i]) /\ (position = first /\ xs[i] -> xs[first]) else true endif
    )
  endif;
