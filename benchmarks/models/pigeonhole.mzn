% Put n + 1 pigeons into n holes, at most one to a hole. There is no way, and a
% proof by clauses takes exponentially many; a proof by sums takes a few.
int: n;
set of int: PIGEON = 1..n + 1;
set of int: HOLE = 1..n;

array [PIGEON, HOLE] of var 0..1: sits;

constraint forall (p in PIGEON) (sum (h in HOLE) (sits[p, h]) >= 1);
constraint forall (h in HOLE) (sum (p in PIGEON) (sits[p, h]) <= 1);

solve :: int_search(array1d(sits), input_order, indomain_max) satisfy;
