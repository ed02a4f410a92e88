predicate portfolio_subcircuit(array [int] of var int: next, int: base);

predicate fzn_subcircuit(array [int] of var int: next) =
  if length(next) > 0 then
    forall (x in next) (x in index_set(next)) /\ portfolio_subcircuit(next, min(index_set(next)))
  else true endif;
