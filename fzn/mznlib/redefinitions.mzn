% Set variables become Booleans, and the solver takes half-reified builtins.
include "nosets.mzn";

predicate int_eq_imp(var int: x, var int: y, var bool: r);
predicate int_ne_imp(var int: x, var int: y, var bool: r);
predicate int_le_imp(var int: x, var int: y, var bool: r);
predicate int_lt_imp(var int: x, var int: y, var bool: r);
predicate int_lin_eq_imp(array [int] of int: cs, array [int] of var int: xs, int: k, var bool: r);
predicate int_lin_ne_imp(array [int] of int: cs, array [int] of var int: xs, int: k, var bool: r);
predicate int_lin_le_imp(array [int] of int: cs, array [int] of var int: xs, int: k, var bool: r);
predicate bool_eq_imp(var bool: a, var bool: b, var bool: r);
predicate bool_xor_imp(var bool: a, var bool: b, var bool: r);
predicate set_in_imp(var int: x, set of int: s, var bool: r);
