% Shift rostering: staff every shift of a week, within each nurse's contract, with the fewest
% disliked shifts. The last shift of a day is the night.
int: nurses;
int: days;
int: shifts;
int: max_duties;
set of int: NURSE = 1..nurses;
set of int: DAY = 1..days;
set of int: SHIFT = 1..shifts;
array [DAY, SHIFT] of int: cover;
array [NURSE, DAY, SHIFT] of int: dislike;

array [DAY, SHIFT, NURSE] of var 0..1: works;
var int: objective = sum (n in NURSE, d in DAY, s in SHIFT) (dislike[n, d, s] * works[d, s, n]);

constraint forall (d in DAY, s in SHIFT) (sum (n in NURSE) (works[d, s, n]) >= cover[d, s]);
constraint forall (n in NURSE, d in DAY) (sum (s in SHIFT) (works[d, s, n]) <= 1);
constraint forall (n in NURSE) (sum (d in DAY, s in SHIFT) (works[d, s, n]) <= max_duties);
constraint forall (n in NURSE, d in 2..days) (works[d - 1, shifts, n] + works[d, 1, n] <= 1);

array [int] of var 0..1: most_disliked_first = sort_by(
  [works[d, s, n] | d in DAY, s in SHIFT, n in NURSE],
  [-dislike[n, d, s] | d in DAY, s in SHIFT, n in NURSE]);

solve :: int_search(most_disliked_first, input_order, indomain_min) minimize objective;
