predicate portfolio_bin_packing_load(array [int] of var int: load, array [int] of var int: bin, array [int] of int: weight, int: base);

predicate fzn_bin_packing_load(array [int] of var int: load, array [int] of var int: bin, array [int] of int: weight) =
  if length(load) = 0 then length(bin) = 0
  else
    let { int: total = sum(weight) } in
    forall (l in load) (l in 0..total) /\ forall (b in bin) (b in index_set(load)) /\
    portfolio_bin_packing_load(load, bin, weight, min(index_set(load)))
  endif;
