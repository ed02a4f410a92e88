% Nonogram: fill cells so that each line has the given runs. Clues are padded with zeros.
include "regular.mzn";

int: n;
array [1..n, 1..n] of int: row_runs;
array [1..n, 1..n] of int: column_runs;

int: BLANK = 1;
int: FILLED = 2;
array [1..n, 1..n] of var BLANK..FILLED: cell;

% State q has just read symbol q of the shortest line that has these runs between two blanks.
predicate has_runs(array [int] of var int: line, array [int] of int: runs) =
  let {
    array [int] of int: shortest =
      [BLANK] ++ [if k <= run then FILLED else BLANK endif | run in runs where run > 0, k in 1..run + 1];
    int: states = length(shortest);
    array [1..states, BLANK..FILLED] of int: step = array2d(1..states, BLANK..FILLED, [
      if symbol = BLANK /\ shortest[q] = BLANK then q
      elseif q < states /\ shortest[min(q + 1, states)] = symbol then q + 1
      else 0 endif
      | q in 1..states, symbol in BLANK..FILLED]);
  } in regular(line, states, 2, step, 1, max(1, states - 1)..states);

constraint forall (i in 1..n) (
  has_runs(row(cell, i), row(row_runs, i)) /\ has_runs(col(cell, i), row(column_runs, i)));

solve :: int_search(array1d(cell), input_order, indomain_max) satisfy;
