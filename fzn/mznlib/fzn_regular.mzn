predicate portfolio_regular(
  array [int] of var int: xs, int: states, int: symbols, array [int] of int: next, int: first, set of int: final
);

predicate fzn_regular(
  array [int] of var int: xs, int: Q, int: S, array [int, int] of int: d, int: q0, set of int: F
) =
  if length(xs) = 0 then q0 in F
  else
    forall (x in xs) (x in 1..S) /\
    portfolio_regular(xs, Q, S, array1d(d), q0, F)
  endif;
