package rows

import (
	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/engine"
)

// Loading says whether an inequality could be written as a row.
type Loading uint8

// The ways in which Load ends.
const (
	Loaded Loading = iota
	Overflowed
	Unnamed // a condition needs an auxiliary, and none is to be had
)

// LoadRamps is Load for Σ ramps ≤ bound. It reports false on overflow.
func (p *Pool) LoadRamps(r *Row, ramps []engine.Ramp, bound int64, m Moment) bool {
	fits := p.s.SetRamps(&p.given, ramps, bound) && p.Load(r, &p.given, m) == Loaded
	p.Derived(Derivation{})
	return fits
}

// LoadDefinition sets r to the row by which the auxiliary x rose at m. It reports
// false on overflow.
func (p *Pool) LoadDefinition(r *Row, x engine.Var, m Moment) bool {
	var bound int64
	p.ramps, bound = p.auxiliaries.definitionOf(x).appendRow(p.ramps[:0], !x.IsNeg())
	return p.LoadRamps(r, p.ramps, bound, m)
}

// Load writes q as a row, with its heights at m. Each condition gets the least
// big M that works under the bounds of the root.
func (p *Pool) Load(r *Row, q *engine.Inequality, m Moment) Loading {
	if p.log != nil {
		defer p.beginLoading(r, q)()
	}
	guard := engine.True
	if q.Guarded {
		if !p.loadTerms(&p.condition, q.Terms, q.Guard, m) {
			return Overflowed
		}
		p.condition.Tidy()
		var ok bool
		if guard, ok = p.auxiliaries.name(p.s, &p.condition, p.options.Auxiliaries); !ok {
			return Unnamed
		}
	}
	if !p.loadTerms(r, q.Terms, q.Bound, m) {
		return Overflowed
	}
	for _, indicator := range q.Indicators {
		atom, ok := p.conjunction(indicator.All)
		if !ok {
			return Unnamed
		}
		if !p.addStep(r, indicator.Coef, atom, m) {
			return Overflowed
		}
	}
	r.Tidy()
	p.s.Spend(len(r.Terms) + len(q.If))
	if len(q.If) == 0 && guard == engine.True {
		return Loaded
	}
	bigM := r.Excess()
	fits := p.addCondition(r, bigM, p.s.Atom(guard), m)
	for _, a := range q.If {
		fits = fits && p.addCondition(r, bigM, a, m)
	}
	if !fits {
		return Overflowed
	}
	r.Tidy()
	return Loaded
}

// loadTerms sets r to Σ terms ≤ bound, and reports false if that is too large.
func (p *Pool) loadTerms(r *Row, terms []engine.Term, bound int64, m Moment) bool {
	r.reset()
	for _, t := range terms {
		ramp := engine.Ramp{Coef: t.Coef, Low: p.s.RootMin(t.Var), High: p.s.RootMax(t.Var), Var: t.Var}
		fits := true
		if ramp.Low != 0 {
			bound, fits = arith.MulAdd(-t.Coef, ramp.Low, bound)
		}
		if !fits || ramp.Width() > 0 && !p.addRamp(r, ramp, m) {
			return false
		}
	}
	r.Bound += max(-1, min(bound, 2*MaxMass))
	return bound <= 2*MaxMass
}

func (p *Pool) addRamp(r *Row, ramp engine.Ramp, m Moment) bool {
	if r.Mass = arith.SatAdd(r.Mass, arith.SatMul(ramp.Coef, ramp.Width())); r.Mass > MaxMass {
		return false
	}
	t := Term{Ramp: ramp}
	p.Observe(&t, m)
	r.Add(ramp.Coef, &t)
	return true
}

// addStep adds coef · [a].
func (p *Pool) addStep(r *Row, coef int64, a engine.Atom, m Moment) bool {
	switch {
	case a.Min > p.s.RootMax(a.Var):
		return true
	case a.Min <= p.s.RootMin(a.Var):
		r.Bound = max(r.Bound-min(coef, 4*MaxMass), -1)
		return true
	}
	step := StepAt(a.Var, a.Min)
	step.Coef = coef
	return p.addRamp(r, step, m)
}

// Condition relaxes r where any of the atoms, which hold now, is false. It reports false on overflow.
func (p *Pool) Condition(r *Row, atoms []engine.Atom) bool {
	bigM, now := r.Excess(), MomentOf(p.s.Now())
	p.s.Spend(len(atoms))
	for _, a := range atoms {
		if !p.addCondition(r, bigM, a, now) {
			return false
		}
	}
	r.Tidy()
	return true
}

// addCondition relaxes the row by bigM where a is false.
func (p *Pool) addCondition(r *Row, bigM int64, a engine.Atom, m Moment) bool {
	if bigM == 0 || a.Min <= p.s.RootMin(a.Var) {
		return true
	}
	r.Bound += bigM
	return r.Bound <= 2*MaxMass && p.addStep(r, bigM, a, m)
}

// conjunction returns an atom that is true when all the given ones are.
func (p *Pool) conjunction(atoms []engine.Atom) (engine.Atom, bool) {
	if len(atoms) == 1 {
		return atoms[0], true
	}
	if p.options.Auxiliaries == 0 {
		return engine.Never, false
	}
	r := &p.condition
	r.reset()
	for _, a := range atoms {
		p.addStep(r, 1, a.Not(), AtRoot)
	}
	if r.Tidy(); len(r.Terms) == 1 && r.Bound == 0 {
		return engine.AtMost(r.Terms[0].Var, r.Terms[0].Low), true
	}
	name, ok := p.auxiliaries.name(p.s, r, p.options.Auxiliaries)
	return p.s.Atom(name), ok
}
