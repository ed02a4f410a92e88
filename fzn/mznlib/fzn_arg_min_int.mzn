% The first position that reaches the minimum. MiniZinc's own form scales every
% variable to break ties, which hides the bounds that are worth learning about.
predicate fzn_minimum_arg_int(array [int] of var int: xs, var int: position) =
  if length(xs) = 0 then false
  else
    let { var int: best = min(xs) } in
    position in index_set(xs) /\
    forall (i in index_set(xs)) (
      let { var bool: reaches = (xs[i] <= best) } in
      (reaches -> position <= i) /\ (position = i -> reaches)
    )
  endif;
