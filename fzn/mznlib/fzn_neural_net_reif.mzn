include "fzn_neural_net.mzn";

% The net is a function, so it is evaluated whatever b is. A node that is given several inputs takes the first.
predicate fzn_neural_net_reif(
  array [int] of var float: inputs,
  array [int] of int: input_id,
  array [int] of var float: outputs,
  array [int] of int: output_id,
  array [int] of float: bias,
  array [int] of float: edge_weight,
  array [int] of int: edge_parent,
  array [int] of int: first_edge,
  NEURON_TYPE: neuron_type,
  var bool: b
) =
  let {
    set of int: given = index_set(inputs);
    array [given] of var float: taken = array1d(given, [inputs[min (j in given where input_id[j] = input_id[i]) (j)] | i in given]);
    array [index_set(outputs)] of var float: results;
    constraint fzn_neural_net(taken, input_id, results, output_id, bias, edge_weight, edge_parent, first_edge, neuron_type);
  } in
  b <-> forall (i in given) (inputs[i] = taken[i]) /\ forall (i in index_set(outputs)) (outputs[i] = results[i]);
