include "fzn_regular.mzn";

% The symbols index the transitions, so they are a range, which is shifted to start at 1.
predicate fzn_regular_set(
  array [int] of var int: xs, int: Q, set of int: S, array [int, int] of int: d, int: q0, set of int: F
) =
  forall (x in xs) (x in S) /\
  fzn_regular([x - min(S) + 1 | x in xs], Q, card(S), d, q0, F);

% MiniZinc 2.10 declares this older name beside any override, and refuses it without a body.
predicate fzn_regular(
  array [int] of var int: xs, int: Q, set of int: S, array [int, int] of int: d, int: q0, set of int: F
) =
  fzn_regular_set(xs, Q, S, d, q0, F);
