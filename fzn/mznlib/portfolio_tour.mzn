% The nodes that a walk along xs meets, from the first that is not its own successor.
function array [int] of var int: portfolio_walk(array [int] of var int: xs) :: promise_total =
  let {
    set of int: Nodes = index_set(xs);
    array [Nodes] of var Nodes: next = array1d(Nodes, [max(min(Nodes), min(max(Nodes), x)) | x in xs]);
    array [0..length(xs)] of var Nodes: at;
    constraint at[0] = min (i in Nodes) (max(Nodes) - (max(Nodes) - i) * (xs[i] != i));
    constraint forall (k in 1..length(xs)) (at[k] = next[at[k - 1]]);
  } in at;

% Whether the nodes that are not their own successors form one cycle: the walk comes back
% for the first time after as many steps as there are such nodes.
function var bool: portfolio_is_tour(array [int] of var int: xs) =
  let {
    array [int] of var int: at = portfolio_walk(xs);
    var int: visited = sum (i in index_set(xs)) (xs[i] != i);
  } in
  forall (x in xs) (x in index_set(xs)) /\
  forall (k in 1..length(xs)) (k <= visited -> (at[k] = at[0] <-> k = visited));

% Copies of xs that equal them if b holds, and else the given values.
function array [int] of var int: portfolio_successors(array [int] of var int: xs, var bool: b, array [int] of int: idle)
  :: promise_total =
  let {
    set of int: Nodes = index_set(xs);
    array [Nodes] of var Nodes: copy;
    constraint forall (i in Nodes) (
      (b -> copy[i] = xs[i]) /\ (b \/ copy[i] = idle[i - min(Nodes) + 1]) /\
      forall (j in Nodes) (clause([xs[i] = j], [b, copy[i] = j]) /\ clause([copy[i] = j], [b, xs[i] = j]))
    );
  } in copy;
