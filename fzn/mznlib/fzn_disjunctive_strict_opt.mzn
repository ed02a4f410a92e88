include "fzn_disjunctive_opt.mzn";

% Strictness only matters to tasks of length zero, which may not lie inside another.
predicate fzn_disjunctive_strict_opt(array [int] of var opt int: start, array [int] of var int: duration) =
  fzn_disjunctive_opt(start, duration) /\
  forall (i, j in index_set(start) where i != j /\ lb(duration[i]) <= 0 /\ ub(duration[j]) > 1) (
    absent(start[i]) \/ absent(start[j]) \/ duration[i] > 0 \/
    deopt(start[i]) <= deopt(start[j]) \/ deopt(start[j]) + duration[j] <= deopt(start[i])
  );
