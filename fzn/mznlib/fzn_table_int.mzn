predicate portfolio_table(array [int] of var int: xs, array [int] of int: rows);

predicate fzn_table_int(array [int] of var int: xs, array [int, int] of int: tuples) =
  if length(xs) = 0 then card(index_set_1of2(tuples)) > 0
  elseif length(tuples) = 0 then false
  else
    let { int: width = length(xs); array [int] of int: cells = array1d(tuples) } in
    % The compiler makes smaller encodings of everything else once it knows these domains.
    forall (j in 1..width) (array1d(xs)[j] in {cells[r * width + j] | r in 0..length(cells) div width - 1}) /\
    portfolio_table(xs, cells)
  endif;
