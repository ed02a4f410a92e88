include "fzn_cumulative_opt.mzn";

% On a resource of capacity 1, the solver reads a use of 0 or 1 as the presence of a task.
predicate fzn_disjunctive_opt(array [int] of var opt int: start, array [int] of var int: duration) =
  fzn_cumulative_opt(array1d(start), array1d(duration), [1 | s in start], 1);
