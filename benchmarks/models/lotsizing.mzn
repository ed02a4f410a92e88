% Capacitated lot sizing: meet each period's demands at the least cost of set-ups and stock.
int: periods;
int: products;
int: capacity;
set of int: PERIOD = 1..periods;
set of int: PRODUCT = 1..products;
array [PERIOD, PRODUCT] of int: demand;
array [PRODUCT] of int: setup_cost;
array [PRODUCT] of int: holding_cost;

function int: remaining(int: t, int: p) = sum (u in t..periods) (demand[u, p]);

array [PERIOD, PRODUCT] of var 0..1: setup;
array [PERIOD, PRODUCT] of var 0..capacity: make;
array [0..periods, PRODUCT] of var 0..sum(demand): stock;
var int: objective = sum (t in PERIOD, p in PRODUCT) (
  setup_cost[p] * setup[t, p] + holding_cost[p] * stock[t, p]);

constraint forall (p in PRODUCT) (stock[0, p] = 0 /\ stock[periods, p] = 0);
constraint forall (t in PERIOD, p in PRODUCT) (
  stock[t - 1, p] + make[t, p] = demand[t, p] + stock[t, p] /\
  make[t, p] <= min(capacity, remaining(t, p)) * setup[t, p]);
constraint forall (t in PERIOD) (sum (p in PRODUCT) (make[t, p]) <= capacity);

solve
  :: seq_search([
    int_search(array1d(setup), input_order, indomain_min),
    int_search(array1d(make), input_order, indomain_min)])
  minimize objective;
