predicate portfolio_subcircuit(array [int] of var int: next, int: base);

predicate fzn_subcircuit(array [int] of var int: xs) =
  if length(xs) > 0 then
    forall (x in xs) (x in index_set(xs)) /\ portfolio_subcircuit(xs, min(index_set(xs)))
  else true endif;
