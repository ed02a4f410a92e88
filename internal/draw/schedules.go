package draw

import "example.com/portfolio/internal/model"

// project has tasks that precede a makespan, on several resources.
func (d *drawer) project() {
	n := pick(d, 3, 4)
	starts, lengths := d.alike(n, 0, d.between(2, 4)), several(n, func() model.Var { return d.constant(d.between(1, 2)) })
	if d.chance(0.3) {
		lengths[0] = d.alike(1, d.between(0, 1), 2)[0]
	}
	for range 1 + d.rng.IntN(3) {
		uses := several(n, func() model.Var { return d.constant(d.between(0, 4)) })
		d.add(NewCall("portfolio_cumulative", Vars(starts...), Vars(lengths...), Vars(uses...), Vars(d.constant(d.between(4, 5)))))
	}
	d.precedeMakespan(starts, lengths)
}

// alternatives has operations that each run on one of two machines. The first has a start of its own on one.
func (d *drawer) alternatives() {
	starts := d.alike(3, 0, 2)
	var lengths []model.Var
	var machines [2][3][]model.Var // the starts, lengths and uses on each
	for i, start := range starts {
		choice, times := d.alike(1, 1, 2)[0], []int64{d.between(1, 2), d.between(1, 3)}
		lengths = append(lengths, d.alike(1, 1, 3)[0])
		d.add(NewCall("array_int_element", Vars(choice), Ints(times...), Vars(lengths[i])))
		for m := range machines {
			present, use, own := d.reify(NewCall("int_eq", Vars(choice), Vars(d.constant(int64(m+1))))), d.alike(1, 0, 1)[0], start
			d.add(NewCall("bool2int", Vars(present), Vars(use)))
			if d.chance(0.2) {
				double := d.declare(Variable{Domain: model.SetOf(0, 2)})
				d.add(NewCall("int_lin_eq", Ints(2, -1), Vars(use, double), Ints(0)))
				use = double
			}
			if i == 0 && m == 0 {
				own = d.alike(1, 0, 2)[0]
				equal := NewCall("int_lin_eq", Ints(1, -1), Vars(own, start), Ints(pick[int64](d, 0, 0, 1)))
				equal.Mode, equal.Control = model.Implied, present
				d.add(equal)
			}
			for k, x := range []model.Var{own, d.constant(times[m]), use} {
				machines[m][k] = append(machines[m][k], x)
			}
		}
	}
	if d.chance(0.3) { // the alternatives are modes on one resource
		for k := range machines[0] {
			machines[0][k] = append(machines[0][k], machines[1][k]...)
		}
	}
	for _, m := range machines {
		d.add(NewCall("portfolio_cumulative", Vars(m[0]...), Vars(m[1]...), Vars(m[2]...), Vars(d.constant(pick[int64](d, 1, 1, 2, 2)))))
	}
	d.precedeMakespan(starts, lengths)
}

// precedeMakespan minimises a variable that most tasks precede, directly or through another task.
func (d *drawer) precedeMakespan(starts, lengths []model.Var) {
	d.Goal, d.Objective = model.Minimize, d.alike(1, 2, 6)[0]
	for i, start := range starts {
		next := d.Objective
		if i > 0 && d.chance(0.25) {
			next = starts[d.rng.IntN(i)]
		}
		d.add(NewCall("int_lin_le", Ints(1, 1, -1), Vars(start, lengths[i], next), Ints(pick[int64](d, 0, 0, 0, -1, 1))))
	}
}
