predicate portfolio_lex_less(array [int] of var int: xs, array [int] of var int: ys);

predicate fzn_lex_less_int(array [int] of var int: xs, array [int] of var int: ys) =
  portfolio_lex_less(xs, ys);
