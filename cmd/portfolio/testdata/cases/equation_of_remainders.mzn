% expect: optimum 930954137486296
% The Chinese remainder theorem.
var int: obj :: add_to_output;
constraint obj >= 0 /\ obj mod 100003 = 5 /\ obj mod 99991 = 77 /\ obj mod 100019 = 1234;
solve minimize obj;
