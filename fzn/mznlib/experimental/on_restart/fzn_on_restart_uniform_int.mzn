% The search is free to take any value that could be drawn.
predicate fzn_on_restart_uniform_int(int: low, int: high, var int: out) = low <= out /\ out <= high;
