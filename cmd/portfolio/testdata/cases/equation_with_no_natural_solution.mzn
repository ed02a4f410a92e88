% expect: unsat
% The largest amount that two coins cannot pay.
var 0..2000000000: u; var 0..2000000000: v;
constraint 1000000007*u + 998244353*v = 1000000007*998244353 - 1000000007 - 998244353;
solve satisfy;
