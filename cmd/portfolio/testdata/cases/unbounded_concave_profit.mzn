% expect: optimum 83333
% Price times a falling demand.
var int: p; var int: obj :: add_to_output = p * (1000 - 3*p);
solve maximize obj;
