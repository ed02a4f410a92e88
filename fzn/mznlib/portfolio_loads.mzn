% The bin of each item is not overloaded. It needs no bounds on the bins.
predicate portfolio_loads_fit(int: capacity, array [int] of var int: bin, array [int] of int: weight) =
  forall (own in bin) (sum (i in index_set(bin)) (weight[i] * (bin[i] = own)) <= capacity);

% There are few enough bins to give each a load.
test portfolio_has_few_bins(array [int] of var int: bin) =
  if forall (b in bin) (has_bounds(b)) then ub_array(bin) - lb_array(bin) <= 4 * length(bin) + 1000 else false endif;
