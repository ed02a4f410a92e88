% expect: optimum 30
% The point nearest to four others.
array[1..4] of int: px = [0, 10, 4, 7]; array[1..4] of int: py = [0, 3, 12, 8];
var int: x; var int: y;
var int: obj :: add_to_output = sum(i in 1..4)(abs(x - px[i]) + abs(y - py[i]));
solve minimize obj;
