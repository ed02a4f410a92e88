predicate portfolio_lex_lesseq(array [int] of var int: xs, array [int] of var int: ys);

predicate fzn_lex_lesseq_int(array [int] of var int: xs, array [int] of var int: ys) =
  portfolio_lex_lesseq(xs, ys);
