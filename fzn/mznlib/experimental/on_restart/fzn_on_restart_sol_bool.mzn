% No solution comes before the first run, so any value will do.
predicate fzn_on_restart_sol_bool(var bool: input, var bool: out) = true;
