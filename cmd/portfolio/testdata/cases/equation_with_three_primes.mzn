% expect: satisfiable
% Three large primes.
var int: u; var int: v; var int: w;
constraint 1000000007*u + 998244353*v - 1000000009*w = 12345;
solve satisfy;
