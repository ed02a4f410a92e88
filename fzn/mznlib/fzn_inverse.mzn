predicate portfolio_inverse(array [int] of var int: f, array [int] of var int: g, int: f_base, int: g_base);

predicate fzn_inverse(array [int] of var int: f, array [int] of var int: invf) =
  if length(f) != length(invf) then false
  elseif length(f) = 0 then true
  else
    forall (x in f) (x in index_set(invf)) /\ forall (y in invf) (y in index_set(f)) /\
    portfolio_inverse(f, invf, min(index_set(f)), min(index_set(invf)))
  endif;
