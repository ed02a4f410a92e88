predicate portfolio_regular(
  array [int] of var int: xs, int: states, int: symbols, array [int] of int: next, int: first, set of int: final
);

predicate fzn_regular(
  array [int] of var int: xs, int: states, int: symbols, array [int, int] of int: next, int: first, set of int: final
) =
  if length(xs) = 0 then first in final
  else
    forall (x in xs) (x in 1..symbols) /\
    portfolio_regular(xs, states, symbols, array1d(next), first, final)
  endif;
