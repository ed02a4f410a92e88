include "fzn_circuit.mzn";
include "portfolio_tour.mzn";

predicate fzn_circuit_imp(array [int] of var int: xs, var bool: b) =
  if length(xs) = 0 then true
  elseif length(xs) = 1 then not b
  else
    let { int: first = min(index_set(xs)) } in
    fzn_circuit(portfolio_successors(xs, b, [first + k mod length(xs) | k in 1..length(xs)]))
  endif;

predicate fzn_circuit_reif(array [int] of var int: xs, var bool: b) =
  if length(xs) = 0 then b
  else fzn_circuit_imp(xs, b) /\ (b <-> portfolio_is_tour(xs) /\ forall (i in index_set(xs)) (xs[i] != i)) endif;
