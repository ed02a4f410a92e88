package draw

import (
	"math/rand/v2"
	"slices"

	"example.com/portfolio/internal/model"
)

// Large returns a model that takes some hundreds of conflicts, and of which the
// hidden values are a solution.
func Large(rng *rand.Rand) *Spec {
	for {
		d := &drawer{rng: rng}
		d.width, d.length = pick[int64](d, 3, 5, 8, 12), pick(d, 4, 6, 8)
		d.oddities, d.centre = pick(d, 0.01, 0.05), pick[int64](d, 1, 1, 0, -3, 1000)
		pick(d, d.tangle, d.tangle, d.tangle, d.clauses, d.knapsacks, d.cover, d.thicket, d.schedule, d.schedule, d.precedences)()
		d.annotate()
		if d.Goal == model.Satisfy {
			d.Outputs = d.subset(d.Outputs, 8/float64(len(d.Outputs)+1))
		}
		var m model.Model
		if d.Build(&m) == nil && m.Check(d.Hidden()) == nil {
			return &d.Spec
		}
	}
}

// pool declares the variables that most calls will share.
func (d *drawer) pool(ints, bools int) {
	for range ints {
		d.newInt()
	}
	for range bools {
		d.freeBool(d.between(0, 1))
	}
	d.room = 0
}

func (d *drawer) constrainBy(n int, names ...string) {
	for range n {
		d.constrain(NewCall(pick(d, names...)).Predicate)
	}
}

// tangle mixes any predicates.
func (d *drawer) tangle() {
	n := int(d.between(14, 40))
	d.pool(n, n/2)
	palette := d.palette()
	for i := range n + d.rng.IntN(n) {
		if d.room = 0; i < 3 {
			d.room = 1e6
		}
		d.constrain(pick(d, palette...))
	}
	d.room = 0
	d.constrainBy(n/2, "int_lin_le", "bool_clause")
	for range 2 {
		d.equation(d.anyInts(n / 2))
	}
	if d.chance(0.8) {
		d.optimise(n)
	}
}

// equation ties variables together in a way that propagation alone does not solve.
func (d *drawer) equation(xs []model.Var) {
	coefs := d.coefficients(len(xs))
	d.add(NewCall("int_lin_eq", Arg{Ints: coefs}, Vars(xs...), Ints(d.sum(coefs, xs))))
}

// clauses is satisfiability near its threshold, where some literals are bounds and values.
func (d *drawer) clauses() {
	d.pool(int(d.between(0, 15)), int(d.between(60, 130)))
	free := len(d.bools)
	for _, x := range slices.Clone(d.ints) {
		for v := range d.Vars[x].Domain.Values() {
			c := NewCall(pick(d, "int_eq", "int_le"), Vars(x), Vars(d.constant(v)))
			if holds, _ := d.holds(c); d.chance(0.6) {
				c.Mode, c.Control = model.Reified, d.newBool(truth(holds))
				d.add(c)
			}
		}
	}
	for range 4*free + 2*(len(d.bools)-free) {
		bs, sides := d.anyBools(3), [2]Arg{}
		// An odd number of true literals gives the hidden values away least.
		wrong := pick(d, 0, 2, 2, 2, 1, 2)
		for i, b := range bs {
			side := 1 - d.value(b) ^ truth(i < wrong)
			sides[side].Vars = append(sides[side].Vars, b)
		}
		d.add(NewCall("bool_clause", sides[:]...))
	}
	if d.chance(0.3) {
		d.atMostOne()
	}
	if d.chance(0.6) {
		for _, b := range d.anyBools(30) {
			d.asInt(b)
		}
		d.optimise(25)
	}
}

// knapsacks is dense rows, for the linear analysis.
func (d *drawer) knapsacks() {
	n := int(d.between(16, 34))
	d.width = pick[int64](d, 2, 2, 3, 6)
	d.pool(n, 4)
	d.length = pick(d, 5, n/2, n)
	d.constrainBy(n, "int_lin_le")
	d.constrainBy(n/3, "bool_clause")
	for range d.rng.IntN(3) {
		d.equation(d.anyInts(n / 2))
	}
	d.optimise(n)
}

// cover has many short rows that each keep the objective from its best, and so many cores.
func (d *drawer) cover() {
	n := int(d.between(30, 70))
	d.width = pick[int64](d, 2, 2, 3, 5)
	d.pool(n, 2)
	xs, weights := slices.Clone(d.ints), d.coefficients(len(d.ints))
	d.optimiseSum(slices.Clone(weights), xs)
	for range 2 * n {
		var coefs []int64
		var terms []model.Var
		for _, i := range d.rng.Perm(len(xs))[:d.between(2, 5)] {
			coef := pick[int64](d, 1, 1, 2, 3)
			if (weights[i] > 0) == (d.Goal == model.Minimize) {
				coef = -coef
			}
			coefs, terms = append(coefs, coef), append(terms, xs[i])
		}
		d.add(NewCall("int_lin_le", Ints(coefs...), Vars(terms...), Ints(d.sum(coefs, terms)+d.between(0, d.width-1))))
	}
	d.length = 3
	d.constrainBy(n/4, "int_ne", "int_lin_ne", "int_max", "int_times")
}

// thicket is mostly disequalities, for which the linear analysis makes auxiliaries.
func (d *drawer) thicket() {
	n := int(d.between(9, 14))
	d.width = pick[int64](d, 4, 6, 8)
	d.pool(n, 0)
	xs := slices.Clone(d.ints)
	d.disequalities(xs, 8*n)
	d.length = 5
	d.constrainBy(n/2, "int_lin_le")
	d.optimiseSum(d.coefficients(len(xs)), xs)
}

// disequalities adds sums of a few of xs that just miss their hidden values.
func (d *drawer) disequalities(xs []model.Var, count int) {
	for range count {
		terms := d.subset(xs, 3.5/float64(len(xs)))
		coefs := several(len(terms), func() int64 { return pick[int64](d, 1, 1, -1, -1, 2) })
		d.add(NewCall("int_lin_ne", Ints(coefs...), Vars(terms...), Ints(d.sum(coefs, terms)+pick[int64](d, -2, -1, 1, 2))))
	}
}

// schedule is a few globals over many variables, which an objective pulls together.
func (d *drawer) schedule() {
	d.length, d.width = int(d.between(7, 11)), pick[int64](d, 6, 12, 24)
	palette := several(2, d.anyGlobal)
	d.pool(4, 2)
	for i := range d.between(3, 6) {
		if d.room = 0; i < 2 || len(d.ints) < 14 {
			d.room = 1e12
		}
		d.constrain(pick(d, palette...))
	}
	d.room, d.length = 0, 3
	d.constrainBy(5, "int_lin_le", "bool_clause")
	d.optimise(len(d.ints))
}

// precedences ties wide variables in circles, round which bounds would creep.
func (d *drawer) precedences() {
	n, horizon := int(d.between(5, 10)), pick[int64](d, 2000, 100_000, 500_000_000)
	for range n {
		d.freeInt(horizon/2+d.between(0, 30), 0, horizon)
	}
	d.room = 0
	xs := slices.Clone(d.ints)
	scales := several(n, func() int64 { return pick[int64](d, 1, 1, 1, 2, 3) })
	for range 4 * n {
		var either Arg
		for alternative := range 2 {
			i, j := d.rng.IntN(n), d.rng.IntN(n)
			coefs, pair := []int64{scales[i], -scales[j]}, []model.Var{xs[i], xs[j]}
			if d.chance(0.1) {
				coefs[0], coefs[1] = coefs[0]*d.between(20, 22), coefs[1]*d.between(20, 22)
			}
			slack := d.between(-6*int64(alternative), 3-4*int64(alternative))
			c := NewCall("int_lin_le", Ints(coefs...), Vars(pair...), Ints(d.sum(coefs, pair)+slack))
			c.Mode, c.Control = pick(d, model.Implied, model.Reified), d.newBool(truth(slack >= 0))
			d.add(c)
			either.Vars = append(either.Vars, c.Control)
		}
		d.add(NewCall("bool_clause", either, Arg{}))
	}
	if d.chance(0.7) {
		d.Goal, d.Objective = pick(d, model.Minimize, model.Maximize), xs[0]
	}
}

func truth(holds bool) int64 {
	if holds {
		return 1
	}
	return 0
}
