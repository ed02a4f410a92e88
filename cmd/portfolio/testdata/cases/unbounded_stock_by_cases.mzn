% expect: optimum 19
% Each stock follows from the one before by cases.
array[0..12] of var int: s; array[1..12] of var bool: buy;
constraint s[0] = 0 /\ forall(t in 1..12)((buy[t] -> s[t] = s[t-1] + 7) /\ (not buy[t] -> s[t] = s[t-1] - 2));
constraint sum(buy) <= 5;
var int: obj :: add_to_output = s[12] - 2;
solve maximize obj;
