% Bin packing: put the items, given largest first, into as few bins as possible.
int: items;
int: bins;
int: capacity;
set of int: ITEM = 1..items;
set of int: BIN = 1..bins;
array [ITEM] of int: size;

array [ITEM, BIN] of var 0..1: inside;
array [BIN] of var 0..1: open;
var 0..bins: objective;

constraint forall (i in ITEM) (sum (b in BIN) (inside[i, b]) = 1);
constraint forall (b in BIN) (sum (i in ITEM) (size[i] * inside[i, b]) <= capacity * open[b]);
constraint objective = sum(open);

% Bins are alike: open them in order.
constraint forall (b in 2..bins) (open[b] <= open[b - 1]);
constraint forall (i in ITEM, b in BIN where b > i) (inside[i, b] = 0);

solve
  :: seq_search([
    int_search(array1d(inside), input_order, indomain_max),
    int_search(open, input_order, indomain_min)])
  minimize objective;
