% No value comes before the first run, so any will do.
predicate fzn_on_restart_last_val_float(var float: input, var float: out) = true;
