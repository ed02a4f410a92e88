% expect: solutions 81
% The points of a disc whose equation is multiplied out.
var int: x; var int: y;
constraint x*x + y*y - 200*x + 60*y <= 25 - 10900;
solve satisfy;
