predicate portfolio_circuit(array [int] of var int: next, int: base);

predicate fzn_circuit(array [int] of var int: xs) =
  if length(xs) > 0 then
    forall (x in xs) (x in index_set(xs)) /\ portfolio_circuit(xs, min(index_set(xs)))
  else true endif;
