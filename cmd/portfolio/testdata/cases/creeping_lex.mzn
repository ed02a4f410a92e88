% expect: unsat
% Two rows, each before the other.
include "lex_less.mzn";
array[1..3] of var 0..1000000000000: x; array[1..3] of var 0..1000000000000: y;
constraint lex_less(x, y) /\ lex_less(y, x);
solve satisfy;
