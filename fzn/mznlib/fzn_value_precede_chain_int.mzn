include "fzn_value_precede_int.mzn";

predicate portfolio_value_precede_chain(array [int] of int: order, array [int] of var int: xs);

predicate fzn_value_precede_chain_int(array [int] of int: order, array [int] of var int: xs) =
  if length(order) < 2 \/ length(xs) = 0 then true
  elseif card(array2set(order)) = length(order) then portfolio_value_precede_chain(order, xs)
  else
    forall (i in index_set(order) where i > min(index_set(order))) (
      fzn_value_precede_int(order[i - 1], order[i], xs)
    )
  endif;
