% The rank of x among the symbols, which are a range; one more than their number if it is none.
function var int: portfolio_symbol(var int: x, set of int: symbols) :: promise_total =
  if (if has_bounds(x) then dom(x) subset symbols else false endif) then x - min(symbols) + 1
  else
    let {
      var 1..card(symbols) + 1: rank;
      constraint forall (v in symbols) (rank = v - min(symbols) + 1 <-> x = v);
    } in rank
  endif;
