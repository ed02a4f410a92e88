include "fzn_regular.mzn";

% The symbols index the transitions, so they are a range, which is shifted to start at 1.
predicate fzn_regular_set(
  array [int] of var int: xs, int: states, set of int: symbols, array [int, int] of int: next, int: first, set of int: final
) =
  forall (x in xs) (x in symbols) /\
  fzn_regular([x - min(symbols) + 1 | x in xs], states, card(symbols), next, first, final);

% MiniZinc 2.10 declares this older name beside any override, and refuses it without a body.
predicate fzn_regular(
  array [int] of var int: xs, int: states, set of int: symbols, array [int, int] of int: next, int: first, set of int: final
) =
  fzn_regular_set(xs, states, symbols, next, first, final);
