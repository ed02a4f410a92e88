% A domain of floats with holes stays whole, so that one of single values is solved exactly.
predicate float_in(var float: x, float: l, float: u) = l <= x /\ x <= u;

predicate float_dom(var float: x, array [int] of float: as);
predicate float_dom_reif(var float: x, array [int] of float: as, var bool: b);
