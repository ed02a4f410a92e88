% The search is free to take any value that could be drawn.
predicate fzn_on_restart_uniform_float(float: low, float: high, var float: out) = low <= out /\ out <= high;
