include "fzn_subcircuit.mzn";
include "portfolio_tour.mzn";

predicate fzn_subcircuit_imp(array [int] of var int: xs, var bool: b) =
  if length(xs) = 0 then true else fzn_subcircuit(portfolio_successors(xs, b, [i | i in index_set(xs)])) endif;

predicate fzn_subcircuit_reif(array [int] of var int: xs, var bool: b) =
  if length(xs) = 0 then b else fzn_subcircuit_imp(xs, b) /\ (b <-> portfolio_is_tour(xs)) endif;
