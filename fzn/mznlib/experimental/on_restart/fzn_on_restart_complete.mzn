% The search ends only with a proof.
predicate fzn_on_restart_complete(var bool: marker) = true;
