% Market split: choose retailers who take exactly half of the demand for each product.
int: retailers;
int: products;
set of int: RETAILER = 1..retailers;
array [1..products, RETAILER] of int: demand;

array [RETAILER] of var 0..1: chosen;

constraint forall (p in 1..products) (
  sum (r in RETAILER) (demand[p, r] * chosen[r]) = sum(row(demand, p)) div 2);

solve :: int_search(chosen, input_order, indomain_max) satisfy;
