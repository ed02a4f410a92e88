% Neighbours suffice, where MiniZinc's own form compares every pair.
predicate fzn_all_equal_int_reif(array [int] of var int: xs, var bool: b) =
  let { array [int] of var int: x = array1d(xs) } in
  b <-> forall (i in 2..length(x)) (x[i - 1] = x[i]);
