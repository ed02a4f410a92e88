package llg

import (
	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/engine"
)

// explainConflict sets the conflict row to the linear explanation of the conflict.
func (l *Learner) explainConflict() outcome {
	s, now := l.s, momentOf(l.s.Now())
	result := metClause
	if c := s.Conflict(); s.ExplainLinear(&l.given, c.Push, c.Reason, s.Now()) {
		if result = l.load(&l.conflict, &l.given, now); result == proceed && l.conflict.slack >= 0 {
			result = lostConflict
		}
	}
	if result != proceed && l.options.ReadClauses {
		l.given.Reset()
		l.given.If, l.given.Bound = s.ExplainConflict(l.given.If), -1
		return l.load(&l.conflict, &l.given, now)
	}
	return result
}

// explainRise sets the reason row to the linear explanation of the rise of x at m.
func (l *Learner) explainRise(x engine.Var, m moment) outcome {
	s, t := l.s, m.event()
	if m.isDefinition() {
		var bound int64
		l.ramps, bound = l.auxiliaries.definitionOf(x).appendRow(l.ramps[:0], !x.IsNeg())
		if !s.SetRamps(&l.given, l.ramps, bound) {
			return overflowed
		}
	} else if e := s.Event(t); !s.ExplainLinear(&l.given, e.Atom(), e.Reason, t) && !s.ExplainChannelling(&l.given, t) {
		return metClause
	}
	return l.load(&l.reason, &l.given, m)
}

// explainAsClause sets the reason row to the clause that made want true in event t.
func (l *Learner) explainAsClause(want engine.Atom, t engine.Time) outcome {
	l.given.Reset()
	l.given.If, l.given.Bound = append(l.s.Explain(l.given.If, want, t), want.Not()), -1
	return l.load(&l.reason, &l.given, momentOf(t))
}

// load writes q as a row, with its heights at m. Each condition gets the least
// big M that works under the bounds of the root.
func (l *Learner) load(r *row, q *engine.Inequality, m moment) outcome {
	guard := engine.True
	if q.Guarded {
		if !l.loadTerms(&l.condition, q.Terms, q.Guard, m) {
			return overflowed
		}
		l.condition.tidy()
		var ok bool
		if guard, ok = l.auxiliaries.name(l.s, &l.condition, l.options.Auxiliaries); !ok {
			return metClause
		}
	}
	if !l.loadTerms(r, q.Terms, q.Bound, m) {
		return overflowed
	}
	for _, indicator := range q.Indicators {
		atom, ok := l.conjunction(indicator.All)
		if !ok {
			return metClause
		}
		if !l.addStep(r, indicator.Coef, atom, m) {
			return overflowed
		}
	}
	r.tidy()
	l.s.Spend(len(r.terms) + len(q.If))
	if len(q.If) == 0 && guard == engine.True {
		return proceed
	}
	bigM := r.excess()
	fits := l.addCondition(r, bigM, l.s.Atom(guard), m)
	for _, a := range q.If {
		fits = fits && l.addCondition(r, bigM, a, m)
	}
	if !fits {
		return overflowed
	}
	r.tidy()
	return proceed
}

// loadTerms sets r to Σ terms ≤ bound, and reports false if that is too large.
func (l *Learner) loadTerms(r *row, terms []engine.Term, bound int64, m moment) bool {
	r.reset()
	for _, t := range terms {
		ramp := engine.Ramp{Coef: t.Coef, Low: l.s.RootMin(t.Var), High: l.s.RootMax(t.Var), Var: t.Var}
		fits := true
		if ramp.Low != 0 {
			bound, fits = arith.MulAdd(-t.Coef, ramp.Low, bound)
		}
		if !fits || ramp.Width() > 0 && !l.addRamp(r, ramp, m) {
			return false
		}
	}
	r.bound += max(-1, min(bound, 2*maxMass))
	return bound <= 2*maxMass
}

func (l *Learner) addRamp(r *row, ramp engine.Ramp, m moment) bool {
	if r.mass = arith.SatAdd(r.mass, arith.SatMul(ramp.Coef, ramp.Width())); r.mass > maxMass {
		return false
	}
	t := term{Ramp: ramp}
	l.observe(&t, m)
	r.add(ramp.Coef, &t)
	return true
}

// addStep adds coef · [a].
func (l *Learner) addStep(r *row, coef int64, a engine.Atom, m moment) bool {
	switch {
	case a.Min > l.s.RootMax(a.Var):
		return true
	case a.Min <= l.s.RootMin(a.Var):
		r.bound = max(r.bound-min(coef, 4*maxMass), -1)
		return true
	}
	step := stepAt(a.Var, a.Min)
	step.Coef = coef
	return l.addRamp(r, step, m)
}

// addCondition relaxes the row by bigM where a is false.
func (l *Learner) addCondition(r *row, bigM int64, a engine.Atom, m moment) bool {
	if bigM == 0 || a.Min <= l.s.RootMin(a.Var) {
		return true
	}
	r.bound += bigM
	return r.bound <= 2*maxMass && l.addStep(r, bigM, a, m)
}

// conjunction returns an atom that is true when all the given ones are.
func (l *Learner) conjunction(atoms []engine.Atom) (engine.Atom, bool) {
	if len(atoms) == 1 {
		return atoms[0], true
	}
	if l.options.Auxiliaries == 0 {
		return engine.Never, false
	}
	r := &l.condition
	r.reset()
	for _, a := range atoms {
		l.addStep(r, 1, a.Not(), momentOf(1))
	}
	if r.tidy(); len(r.terms) == 1 && r.bound == 0 {
		return engine.AtMost(r.terms[0].Var, r.terms[0].Low), true
	}
	p, ok := l.auxiliaries.name(l.s, r, l.options.Auxiliaries)
	return l.s.Atom(p), ok
}
