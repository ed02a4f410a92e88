% The model's strategy for restarts is not followed: the whole search is its first run, whose status is START.
% MiniZinc removes the annotation, so the warning has to come from here.
predicate fzn_on_restart_status(var int: s) =
  trace("portfolio: on_restart is not followed; the model is solved as it stands at START\n", s = 1);
