% A week's shifts in a bakery. docs/planning.md goes through it.
include "experimental.mzn";

enum BAKER = {Ana, Ben, Cas, Dee, Eli};
enum DAY = {Mon, Tue, Wed, Thu, Fri, Sat};
enum SHIFT = {Off, Oven, Shop};
set of BAKER: trained = {Ana, Ben, Cas};
array [BAKER] of int: contract = [4, 4, 3, 4, 3];
array [BAKER] of set of DAY: wishOff = [{Sat}, {Mon, Sat}, {Wed}, {Fri, Sat}, {Mon}];
array [BAKER] of set of DAY: away;

array [BAKER, DAY] of var SHIFT: shift;

constraint :: "away" forall (b in BAKER, d in away[b]) (shift[b, d] = Off);
constraint :: "oven" forall (d in DAY) (exists (b in trained) (shift[b, d] = Oven));
constraint :: "shop" forall (d in DAY) (count (b in BAKER) (shift[b, d] = Shop) >= 2);
% The oven is lit at four, so nobody who closed the shop does it.
constraint forall (b in BAKER, d in DAY where d < Sat) (
  shift[b, d] = Shop -> shift[b, enum_next(DAY, d)] != Oven
);

var int: overtime = sum (b in BAKER) (max(0, count (d in DAY) (shift[b, d] != Off) - contract[b]));
var int: refused = count (b in BAKER, d in wishOff[b]) (shift[b, d] != Off);

solve :: goal_hierarchy([int_min_goal(overtime), int_min_goal(refused)]) satisfy;
