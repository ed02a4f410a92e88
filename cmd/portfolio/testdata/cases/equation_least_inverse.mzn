% expect: optimum 993328907
% A modular inverse.
var int: obj :: add_to_output; var int: v;
constraint obj >= 0 /\ 1000000007*obj + 998244353*v = 1;
solve minimize obj;
