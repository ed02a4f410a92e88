% Whether the point (x, y) lies on the segment from (x0, y0) to (x1, y1), where x0 <= x1.
function var bool: portfolio_on_segment(var float: x, var float: y, float: x0, float: y0, float: x1, float: y1) =
  x >= x0 /\ x <= x1 /\ if x0 < x1 then (x1 - x0) * (y - y0) = (y1 - y0) * (x - x0) else y = y0 endif;
