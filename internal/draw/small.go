package draw

import (
	"math/rand/v2"
	"slices"

	"example.com/portfolio/internal/model"
)

// Small returns a model that brute force can mostly solve in under a millisecond.
func Small(rng *rand.Rand) *Spec {
	d := &drawer{rng: rng}
	d.room = float64(int(1) << pick(d, 5, 7, 8, 9, 10, 11, 12))
	d.width, d.length = pick[int64](d, 2, 3, 4, 5, 6, 9), pick(d, 3, 4, 4, 5, 6)
	d.noise, d.oddities = pick(d, 0, 0, 0, 0.03), pick(d, 0.02, 0.1, 0.2)
	if d.extremes = pick(d, 0, 0, 0, 0.1, 0.4); d.extremes > 0 && d.chance(0.4) {
		d.centre = d.huge()
	} else if d.chance(0.3) {
		d.centre = pick[int64](d, -4, -1, 2, 62, -130)
	}
	if d.chance(0.15) {
		d.puzzle()
		return &d.Spec
	}
	palette, calls := d.palette(), pick(d, 1, 2, 3, 4, 6, 8, 12)
	if d.chance(0.2) {
		// A poster that narrows one argument then moves the others under its own feet.
		d.aliases, d.room, palette, calls = pick(d, 0.4, 0.7), 16, palette[:1], 1+calls/6
	} else if d.chance(0.2) {
		// A global reaches its stronger rules only while many variables are narrowed, yet open.
		d.room, d.length, d.oddities, calls = 1<<12, 7, 0.02, calls/4
		d.constrain(d.anyGlobal())
		d.Search.Phases = []model.Phase{{Vars: d.subset(d.ints, 1), Select: model.AntiFirstFail, Branch: model.IndomainSplitRandom}}
	}
	for range calls {
		d.constrain(pick(d, palette...))
	}
	if d.chance(0.04) {
		d.atMostOne()
	}
	if d.chance(0.45) {
		d.optimise(d.size())
	}
	d.annotate()
	return &d.Spec
}

// puzzle is as hard as a small model gets: propagation says little of it until
// late, so that it takes conflicts, cores and neighbourhoods.
func (d *drawer) puzzle() {
	d.width, d.noise, d.oddities, d.room = pick[int64](d, 2, 2, 3, 4, 6), 0, 0.02, 1<<10
	for d.extremes /= 4; d.room > 1; {
		d.newInt()
	}
	xs := slices.Clone(d.ints)
	if d.chance(0.6) {
		d.equation(xs)
	} else if d.chance(0.6) {
		d.disequalities(xs, 3*len(xs))
	}
	d.length = max(len(xs), 2)
	d.constrainBy(d.rng.IntN(4), "int_lin_le", "int_lin_le", "int_lin_ne")
	d.length = 4
	palette := d.palette()
	for range d.rng.IntN(5) {
		d.constrain(pick(d, palette...))
	}
	if d.chance(0.8) {
		d.optimiseSum(d.coefficients(len(xs)), xs)
	}
	d.annotate()
}

// palette returns the predicates of one model: a few, so that they meet themselves and each other.
func (d *drawer) palette() []model.PredicateID {
	palette := several(pick(d, 1, 2, 3, 6), func() model.PredicateID { return model.PredicateID(d.rng.IntN(model.NumPredicates())) })
	for range d.rng.IntN(5) {
		id, _ := model.ByName(pick(d, "int_lin_le", "int_lin_le", "int_lin_eq", "int_lin_ne", "bool_clause", "bool_clause", "int_le", "int_eq", "int_ne"))
		palette = append(palette, id)
	}
	return palette
}

func (d *drawer) add(c Call) { d.Calls = append(d.Calls, c) }

// holds reports whether c is valid, and whether the hidden values satisfy its predicate.
func (d *drawer) holds(c Call) (holds, valid bool) {
	var m model.Model
	if c.addTo(&m) != nil {
		return false, false
	}
	return c.Predicate.Definition().Holds(m.Constraint(0), d.Hidden()), true
}

// constrain adds a call in any of its modes. Without noise the hidden values satisfy it.
func (d *drawer) constrain(id model.PredicateID) {
	p := id.Definition()
	makeArgs := makerOf(p)
	for range 6 {
		before := *d
		c := Call{Predicate: id, Args: makeArgs(d), WantsDomain: d.chance(0.15)}
		holds, valid := d.holds(c)
		if p.Reifiable {
			c.Mode = pick(d, model.Enforced, model.Enforced, model.Implied, model.Reified, model.Reified)
		}
		if !valid || c.Mode == model.Enforced && !holds && !d.chance(10*d.noise) {
			*d = before
			continue
		}
		if reified := c.Mode == model.Reified; c.Mode != model.Enforced {
			c.Control = d.boolHolding(truth(holds && (reified || d.chance(0.7))), reified)
		}
		d.add(c)
		return
	}
}

// atMostOne adds most of the binary clauses of a clique.
func (d *drawer) atMostOne() {
	bs := several(5+d.rng.IntN(2), func() model.Var { return d.boolHolding(d.between(0, 1), true) })
	for i, a := range bs {
		for _, b := range bs[:i] {
			if d.chance(0.97) {
				var sides [2]Arg // the hidden values make both literals true
				for _, x := range []model.Var{a, b} {
					sides[1-d.value(x)].Vars = append(sides[1-d.value(x)].Vars, x)
				}
				d.add(NewCall("bool_clause", sides[:]...))
			}
		}
	}
}

// optimise sets an objective, which is mostly a sum of the given number of terms.
func (d *drawer) optimise(terms int) {
	if d.chance(0.3) {
		d.Goal, d.Objective = pick(d, model.Minimize, model.Maximize), d.anyInt()
		return
	}
	d.optimiseSum(d.coefficients(terms), d.anyInts(terms))
}

func (d *drawer) optimiseSum(coefs []int64, xs []model.Var) {
	d.Goal = pick(d, model.Minimize, model.Maximize)
	sum := d.sum(coefs, xs)
	domain := model.Range(sum-10_000, sum+10_000)
	if d.chance(d.extremes) || len(domain) == 0 {
		domain = d.wideDomain(sum)
	}
	d.Objective = d.declare(Variable{Domain: domain, Hidden: sum})
	d.add(NewCall("int_lin_eq", Arg{Ints: append(coefs, -1)}, Arg{Vars: append(slices.Clip(xs), d.Objective)}, Ints(0)))
}

// subset returns some of xs in any order.
func (d *drawer) subset(xs []model.Var, share float64) []model.Var {
	xs = slices.DeleteFunc(slices.Clone(xs), func(model.Var) bool { return !d.chance(share) })
	d.rng.Shuffle(len(xs), func(i, j int) { xs[i], xs[j] = xs[j], xs[i] })
	return xs
}

// annotate chooses the outputs and the search.
func (d *drawer) annotate() {
	d.Outputs = d.subset(slices.Concat(d.ints, d.bools), pick(d, 1, 1, 0.7, 0.3))
	slices.Sort(d.Outputs)
	search := &d.Search
	for range pick(d, 0, 0, 1, 1, 2, 3) {
		search.Phases = append(search.Phases, model.Phase{
			Vars:   d.subset(pick(d, d.ints, d.ints, d.bools), pick(d, 1, 0.5)),
			Select: model.VarChoice(d.rng.IntN(int(model.Impact) + 1)),
			Branch: model.ValueChoice(d.rng.IntN(int(model.OutdomainRandom) + 1)),
		})
	}
	if d.chance(0.25) {
		search.Restart = model.Restart{Kind: model.RestartKind(d.between(1, int64(model.RestartGeometric))), Scale: pick[int64](d, 1, 2, 5, 50)}
		if search.Restart.Kind == model.RestartGeometric {
			search.Restart.Base = pick(d, 1, 1.1, 2)
		}
	}
	if d.chance(0.15) {
		for _, x := range d.subset(d.ints, 0.5) {
			search.Hints = append(search.Hints, model.Hint{Var: x, Value: d.value(x) + pick(d, 0, 0, 1, -1, d.huge())})
		}
	}
	if d.chance(0.1) {
		search.Relax = []model.Relaxation{{Vars: d.subset(d.ints, 0.8), KeepPercent: pick[int64](d, 0, 50, 80, 100)}}
	}
}
