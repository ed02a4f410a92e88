% As an element, the result is a function of the cases, and so is exact if they are.
predicate fzn_if_then_else_var_float(array [int] of var bool: c, array [int] of var float: x, var float: y) =
  let { var index_set(c): first; } in
  forall (i in index_set(c)) (first <= i <-> exists (j in index_set(c) where j <= i) (c[j])) /\ y = x[first];
