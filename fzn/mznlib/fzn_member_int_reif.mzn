% Membership of constants is a domain, with no equation for each.
predicate fzn_member_int_reif(array [int] of var int: x, var int: y, var bool: b) =
  b <->
  (y in {fix(e) | e in x where is_fixed(e)} \/ exists (e in x where not is_fixed(e)) (e = y));
