% No solution comes before the first run, so any value will do.
predicate fzn_on_restart_sol_float(var float: input, var float: out) = true;
