include "fzn_regular.mzn";
include "portfolio_symbol.mzn";

% One automaton reads xs and then b. It has a state for words that are rejected, and one
% that accepts; and symbols for a value outside S, for b false and for b true.
predicate fzn_regular_set_reif(
  array [int] of var int: xs, int: Q, set of int: S, array [int, int] of int: d, int: q0, set of int: F, var bool: b
) =
  let {
    int: n = card(S);
    array [int, int] of int: next = array2d(1..Q, 1..n, array1d(d));
    int: rejected = Q + 1;
    int: done = Q + 2;
  } in
  portfolio_regular([portfolio_symbol(x, S) | x in xs] ++ [n + 2 + b], done, n + 3, [
    if q = done then 0
    elseif s > n + 1 then (if (s = n + 3) = (q in F) then done else 0 endif)
    elseif q = rejected \/ s > n then rejected
    elseif next[q, s] = 0 then rejected
    else next[q, s] endif
  | q in 1..done, s in 1..n + 3], q0, {done});
