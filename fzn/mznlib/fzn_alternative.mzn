% The solver finds these equations, and gives each alternative the window of the whole on its resources.
predicate fzn_alternative(var opt int: s0, var int: d0, array [int] of var opt int: s, array [int] of var int: d) =
  let {
    array [int] of var opt int: start = array1d(s);
    var 1..length(s) + 1: choice;
  } in
  (absent(s0) <-> choice = length(s) + 1) /\ d0 = (array1d(d) ++ [0])[choice] /\
  forall (i in index_set(start)) (
    (occurs(start[i]) <-> choice = i) /\ int_eq_imp(deopt(start[i]), deopt(s0), occurs(start[i]))
  );
