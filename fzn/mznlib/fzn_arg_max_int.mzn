% The first position that reaches the maximum. MiniZinc's own form scales every
% variable to break ties, which hides the bounds that are worth learning about.
predicate fzn_maximum_arg_int(array [int] of var int: xs, var int: position) =
  if length(xs) = 0 then false
  else
    let { var int: best = max(xs) } in
    position in index_set(xs) /\
    forall (i in index_set(xs)) (
      let { var bool: reaches = (xs[i] >= best) } in
      (reaches -> position <= i) /\ (position = i -> reaches)
    )
  endif;
