include "portfolio_loads.mzn";

predicate fzn_bin_packing_reif(int: capacity, array [int] of var int: bin, array [int] of int: weight, var bool: b) =
  b <-> if length(bin) = 0 then true
  elseif portfolio_has_few_bins(bin) then
    forall (k in dom_array(bin)) (sum (i in index_set(bin)) (weight[i] * (bin[i] = k)) <= capacity)
  else portfolio_loads_fit(capacity, bin, weight) endif;
