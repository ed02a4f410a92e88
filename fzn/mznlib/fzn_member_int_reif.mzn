% Membership of constants is a domain, with no equation for each.
predicate fzn_member_int_reif(array [int] of var int: xs, var int: y, var bool: holds) =
  holds <->
  (y in {fix(x) | x in xs where is_fixed(x)} \/ exists (x in xs where not is_fixed(x)) (x = y));
