% expect: optimum 300000000000
% The bounds converge, a millionth of the way at each step.
array[1..3] of var 0..1000000000000: x; var int: obj :: add_to_output = sum(x);
constraint forall(i in 1..3)(2000000*x[i] >= 200000000000 + 999999*sum(j in 1..3 where j != i)(x[j]));
solve minimize obj;
