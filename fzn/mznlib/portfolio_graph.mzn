% Properties of the subgraph with the nodes ns and the edges es. Every variable that they
% introduce is a function of their arguments, so they may stand in any context.

function var bool: portfolio_is_subgraph(
  array [int] of int: from, array [int] of int: to, array [int] of var bool: ns, array [int] of var bool: es
) =
  forall (e in index_set(es)) (es[e] -> ns[from[e]] /\ ns[to[e]]);

% The fewest edges from root to each node, or the number of nodes if there is no way.
function array [int] of var int: portfolio_distances(
  array [int] of int: from, array [int] of int: to, var int: root, set of int: Nodes, array [int] of var bool: es
) :: promise_total =
  let {
    int: n = card(Nodes);
    array [Nodes] of var 0..n: distance;
    constraint forall (v in Nodes) (
      distance[v] = min([n * (root != v)] ++ [distance[from[e]] + 1 + n * (not es[e]) | e in index_set(es) where to[e] = v])
    );
  } in distance;

% Whether root is in ns and reaches all of them.
function var bool: portfolio_reaches(
  array [int] of int: from, array [int] of int: to, var int: root, array [int] of var bool: ns, array [int] of var bool: es
) =
  let { array [int] of var int: distance = portfolio_distances(from, to, root, index_set(ns), es) } in
  portfolio_is_subgraph(from, to, ns, es) /\ exists (v in index_set(ns)) (root = v /\ ns[v]) /\
  forall (v in index_set(ns)) (ns[v] -> distance[v] < length(ns));

% The same where edges lead both ways.
function var bool: portfolio_connects(
  array [int] of int: from, array [int] of int: to, var int: root, array [int] of var bool: ns, array [int] of var bool: es
) =
  portfolio_reaches(from ++ to, to ++ from, root, ns, es ++ es);

function var int: portfolio_first_node(array [int] of var bool: ns) =
  let { int: last = max(index_set(ns)) } in min (v in index_set(ns)) (last - (last - v) * ns[v]);

function var bool: portfolio_has_size_of_tree(array [int] of var bool: ns, array [int] of var bool: es) =
  sum(es) = sum(ns) - 1;

% Whether the degrees are those of a path from source to sink, and perhaps of cycles beside it.
function var bool: portfolio_has_degrees_of_path(
  array [int] of int: from, array [int] of int: to, var int: source, var int: sink,
  array [int] of var bool: ns, array [int] of var bool: es
) =
  forall (v in index_set(ns)) (
    sum (e in index_set(es) where from[e] = v) (es[e]) + sum (e in index_set(es) where to[e] = v) (es[e]) +
    (source = v) + (sink = v) = 2 * ns[v]
  );

function var int: portfolio_weight(array [int] of int: w, array [int] of var bool: es) =
  sum (e in index_set(es)) (w[e] * es[e]);
