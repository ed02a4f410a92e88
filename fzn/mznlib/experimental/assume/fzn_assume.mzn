% MiniZinc 2.10 passes assumptions through this, and reads their core from the output.
predicate fzn_assume(array [int] of var bool: b);
