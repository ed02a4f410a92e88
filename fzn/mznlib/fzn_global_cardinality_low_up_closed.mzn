include "fzn_global_cardinality_low_up.mzn";

predicate fzn_global_cardinality_low_up_closed(
  array [int] of var int: xs, array [int] of int: cover, array [int] of int: least, array [int] of int: most
) =
  let { set of int: values = array2set(cover) } in
  forall (x in xs) (x in values) /\ fzn_global_cardinality_low_up(xs, cover, least, most);
