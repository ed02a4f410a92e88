package draw

import (
	"math/rand/v2"
	"slices"
	"strings"

	"example.com/portfolio/internal/model"
)

// Disguise returns a copy with the same solutions and costs, in which integers
// are shifted and negated, and everything is reordered. Variable x of s is the
// copy's place[x], and the hidden values are carried over.
func (s *Spec) Disguise(rng *rand.Rand) (disguised *Spec, place []model.Var) {
	d := &drawer{Spec: *s.Clone(), rng: rng}
	for x, v := range s.Vars {
		if !v.IsBool && v.Domain.Size() > 1 && d.chance(0.6) {
			d.replace(model.Var(x), pick[int64](d, 1, -1), pick[int64](d, 0, 1, -7, 1000, 1<<33))
		}
	}
	if d.Goal != model.Satisfy && d.chance(0.5) {
		d.Objective, d.Goal = d.image(d.Objective, -1, 0), model.Minimize+model.Maximize-d.Goal
	}
	rng.Shuffle(len(d.Calls), func(i, j int) { d.Calls[i], d.Calls[j] = d.Calls[j], d.Calls[i] })
	order, place := make([]model.Var, len(d.Vars)), make([]model.Var, len(d.Vars))
	for to, from := range rng.Perm(len(d.Vars)) {
		order[to], place[from] = model.Var(from), model.Var(to)
	}
	d.Renumber(order)
	return &d.Spec, place[:len(s.Vars)]
}

// image declares sign · x + shift.
func (d *drawer) image(x model.Var, sign, shift int64) model.Var {
	var parts []model.Interval
	for _, part := range d.Vars[x].Domain {
		a, b := sign*part.Min+shift, sign*part.Max+shift
		parts = append(parts, model.Interval{Min: min(a, b), Max: max(a, b)})
	}
	y := d.declare(Variable{Domain: model.Union(parts), Hidden: sign*d.value(x) + shift})
	d.add(NewCall("int_lin_eq", Ints(1, -sign), Vars(y, x), Ints(shift)))
	return y
}

// replace states the linear constraints on x by its image. The others meet the
// image too, whenever presolve makes x the view.
func (d *drawer) replace(x model.Var, sign, shift int64) {
	calls := d.Calls
	y := d.image(x, sign, shift)
	for _, c := range calls {
		if !strings.HasPrefix(c.Name(), "int_lin_") {
			continue
		}
		if i := slices.Index(c.Args[1].Vars, x); i >= 0 {
			c.Args[0].Ints[i] *= sign
			c.Args[1].Vars[i] = y
			c.Args[2].Ints[0] += c.Args[0].Ints[i] * shift
		}
	}
}
