include "fzn_cumulative.mzn";

% On a resource of capacity 1, the solver reads a use of 0 or 1 as the presence of a task.
% The task keeps its own duration, whose lower bound counts while it is still optional.
predicate fzn_disjunctive_opt(array [int] of var opt int: start, array [int] of var int: duration) =
  fzn_cumulative([deopt(s) | s in start], array1d(duration), [bool2int(occurs(s)) | s in start], 1);
