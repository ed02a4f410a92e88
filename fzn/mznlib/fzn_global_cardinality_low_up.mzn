include "fzn_global_cardinality.mzn";

predicate fzn_global_cardinality_low_up(
  array [int] of var int: xs, array [int] of int: cover, array [int] of int: lower_bound, array [int] of int: upper_bound
) =
  if card(array2set(cover)) < length(cover) then
    % A repeated value gets one count, within all of its bounds.
    let { array [int] of int: values = [v | v in array2set(cover)] } in
    fzn_global_cardinality_low_up(
      xs, values,
      [max (i in index_set(cover) where cover[i] = v) (lower_bound[i]) | v in values],
      [min (i in index_set(cover) where cover[i] = v) (upper_bound[i]) | v in values]
    )
  elseif exists (i in index_set(cover)) (max(lower_bound[i], 0) > min(upper_bound[i], length(xs))) then false
  else
    fzn_global_cardinality(
      xs, cover, [let { var max(lower_bound[i], 0)..min(upper_bound[i], length(xs)): n } in n | i in index_set(cover)]
    )
  endif;
