predicate portfolio_inverse(array [int] of var int: f, array [int] of var int: g, int: f_base, int: g_base);

predicate fzn_inverse(array [int] of var int: f, array [int] of var int: g) =
  if length(f) != length(g) then false
  elseif length(f) = 0 then true
  else
    forall (x in f) (x in index_set(g)) /\ forall (y in g) (y in index_set(f)) /\
    portfolio_inverse(f, g, min(index_set(f)), min(index_set(g)))
  endif;
