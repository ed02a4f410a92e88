include "portfolio_precedes.mzn";

predicate fzn_seq_precede_chain_int_reif(array [int] of var int: xs, var bool: b) =
  b <-> portfolio_climbs(array1d(xs));
