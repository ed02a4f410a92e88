package draw

import (
	"math/rand/v2"
	"slices"

	"example.com/portfolio/internal/model"
)

// Patterned returns a small model of a shape that presolve looks for, which chance alone hardly ever
// gives, and now and then a flaw that must keep presolve from using it.
func Patterned(rng *rand.Rand) *Spec {
	d := &drawer{rng: rng, width: 3, length: 3, oddities: 0.05}
	pick(d, d.copies, d.copies, d.copies, d.colouring, d.colouring, d.apart, d.machine, d.knapsack, d.project, d.alternatives)()
	if d.room = 2; d.chance(0.2) {
		d.constrain(pick(d, d.palette()...))
	}
	if d.chance(0.3) {
		d.flaw()
	}
	d.annotate()
	return &d.Spec
}

// flaw changes one number or operand of a linear call, or removes one value.
func (d *drawer) flaw() {
	if len(d.ints) == 0 || len(d.Calls) == 0 {
		return
	}
	switch c, x := &d.Calls[d.rng.IntN(len(d.Calls))], pick(d, d.ints...); {
	case c.Name() != "int_lin_le" && c.Name() != "int_lin_eq" && c.Name() != "int_lin_ne" || len(c.Args[0].Ints) == 0:
		d.add(NewCall("int_ne", Vars(x), Vars(d.constant(d.value(x)+pick[int64](d, -1, 1)))))
	case d.chance(0.5):
		c.Args[2].Ints[0]++
	default:
		c.Args[0].Ints[0] *= pick[int64](d, -1, 2)
	}
}

// copies draws a model and repeats its calls under the powers of a permutation,
// which is then a symmetry. Some variables are common to all the copies.
func (d *drawer) copies() {
	count := pick(d, 2, 2, 3)
	d.room = float64(int(1) << (8 / count))
	palette := d.palette()
	for range 1 + d.rng.IntN(3) {
		d.constrain(pick(d, palette...))
	}
	original, next := d.Clone(), make([]model.Var, len(d.Vars))
	var orbits [][]model.Var
	for x, v := range original.Vars {
		if next[x] = model.Var(x); v.Domain.Size() == 1 || d.chance(0.2) {
			continue
		}
		orbit := append([]model.Var{model.Var(x)}, several(count-1, func() model.Var { return d.declare(v) })...)
		orbits = append(orbits, orbit)
	}
	for i := 1; i < count; i++ {
		for _, orbit := range orbits {
			next[orbit[0]] = orbit[i]
		}
		image := original.Clone()
		for x := range image.Mentions() {
			*x = next[*x]
		}
		d.Calls = append(d.Calls, image.Calls...)
	}
	for i := 0; i < 2 && len(orbits) > 0; i++ {
		if orbit := pick(d, orbits...); !d.Vars[orbit[0]].IsBool && d.Vars[orbit[0]].Domain.Size() < 100 {
			d.tie(orbit)
		}
	}
}

// tie constrains or optimises xs, treating them all alike.
func (d *drawer) tie(xs []model.Var) {
	ones := slices.Repeat([]int64{1}, len(xs))
	switch d.rng.IntN(4) {
	case 0:
		d.add(NewCall("portfolio_all_different", Vars(xs...)))
	case 1:
		d.add(NewCall(pick(d, "int_lin_eq", "int_lin_le", "int_lin_ne"), Ints(ones...), Vars(xs...), Ints(d.sum(ones, xs)+d.between(-1, 1))))
	default:
		d.optimiseSum(ones, xs)
	}
}

func (d *drawer) alike(n int, lo, hi int64) []model.Var {
	return several(n, func() model.Var { return d.declare(Variable{Domain: model.Range(lo, hi), Hidden: d.between(lo, hi)}) })
}

func (d *drawer) reify(c Call) model.Var {
	c.Mode, c.Control = model.Reified, d.declare(Variable{Domain: model.Range(0, 1), IsBool: true})
	d.add(c)
	return c.Control
}

// colouring has variables whose values are only names.
func (d *drawer) colouring() {
	xs := d.alike(pick(d, 2, 3, 4), 1, 3)
	small := func() []int64 { return several(3, func() int64 { return d.between(1, 2) }) }
	for range 1 + d.rng.IntN(3) {
		x, some := pick(d, xs...), d.subset(xs, 0.8)
		switch d.rng.IntN(8) {
		case 0:
			d.add(NewCall("portfolio_all_different", Vars(some...)))
		case 1:
			d.add(NewCall("portfolio_global_cardinality", Vars(some...), Ints(1, 2, d.between(2, 4)), Vars(d.alike(3, 0, d.between(1, 2))...)))
		case 2:
			weights := several(len(some), func() int64 { return d.between(1, 2) })
			d.add(NewCall("portfolio_bin_packing_load", Vars(d.alike(3, 0, 2)...), Vars(some...), Ints(weights...), Ints(d.between(0, 1))))
		case 3:
			d.Goal, d.Objective = pick(d, model.Minimize, model.Maximize), d.alike(1, 1, 2)[0]
			d.add(NewCall("array_int_element", Vars(x), Ints(small()...), Vars(d.Objective)))
		case 4:
			d.add(NewCall("array_var_int_element", Vars(x), Vars(d.alike(3, 0, 1)...), Vars(d.constant(1))))
		case 5:
			a := d.reify(NewCall("int_eq", Vars(x), Vars(d.constant(d.between(1, 3)))))
			b := d.reify(NewCall("int_eq", Vars(pick(d, xs...)), Vars(pick(d, xs...))))
			d.add(NewCall("bool_clause", Vars(a), Vars(b)))
		default:
			for _, y := range slices.DeleteFunc(some, func(y model.Var) bool { return y == x }) {
				d.add(NewCall("int_ne", Vars(x), Vars(y)))
			}
		}
	}
}

// apart is most of the disequalities of an all_different.
func (d *drawer) apart() {
	xs, slope := d.alike(pick(d, 4, 4, 5), 0, d.between(2, 4)), pick[int64](d, 0, 0, 1, -1)
	for i, x := range xs {
		for j, y := range xs[:i] {
			if d.chance(0.95) {
				d.add(NewCall("int_lin_ne", Ints(1, -1), Vars(x, y), Ints(slope*int64(i-j))))
			}
		}
	}
	if d.chance(0.6) {
		d.optimiseSum(d.coefficients(len(xs)), xs)
	}
}

// machine is the decomposition of a disjunctive.
func (d *drawer) machine() {
	starts, lengths := d.alike(4, 0, d.between(3, 5)), several(4, func() model.Var { return d.constant(d.between(1, 2)) })
	if d.chance(0.3) {
		lengths[0] = d.alike(1, d.between(0, 1), 2)[0]
	}
	before := func(i, j int) model.Var {
		return d.reify(NewCall("int_lin_le", Ints(1, 1, -1), Vars(starts[i], lengths[i], starts[j]), Ints(0)))
	}
	for i := range starts {
		for j := range i {
			d.add(NewCall("bool_clause", Vars(before(i, j), before(j, i)), Vars()))
		}
	}
	if d.chance(0.7) {
		d.optimiseSum(d.coefficients(4), starts)
	}
}

// knapsack has columns that are equal, or nearly so.
func (d *drawer) knapsack() {
	xs := d.alike(pick(d, 3, 4, 5), 0, d.between(1, 2))
	weights := func() []int64 { return several(len(xs), func() int64 { return d.between(0, 3) }) }
	for range 1 + d.rng.IntN(2) {
		w := weights()
		d.add(NewCall(pick(d, "int_lin_le", "int_lin_le", "int_lin_eq"), Ints(w...), Vars(xs...), Ints(d.sum(w, xs))))
	}
	d.optimiseSum(weights(), xs)
}
