% Counts the values in use if the domains are small, and else the first occurrences.
% MiniZinc's own form has a term for each value between the bounds.
predicate fzn_nvalue(var int: n, array [int] of var int: xs) =
  let {
    array [int] of var int: x = array1d(xs);
    int: size = length(x);
    array [int] of var bool: counted =
      if size = 0 then []
      elseif forall (y in x) (if has_bounds(y) then dom_size(y) <= 4 * size + 16 else false endif) then
        [exists (y in x where v in dom(y)) (y = v) | v in dom_array(x)]
      else
        [forall (j in 1..i - 1) (x[j] != x[i]) | i in 1..size]
      endif;
  } in
  n in min(1, size)..size /\ n = sum(counted);
