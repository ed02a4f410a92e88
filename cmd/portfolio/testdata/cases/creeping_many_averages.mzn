% expect: unsat
% Each of forty amounts is above the average of the others.
array[1..40] of var 0..1000000000000: x;
constraint forall(i in 1..40)(39*x[i] > sum(j in 1..40 where j != i)(x[j]));
solve satisfy;
