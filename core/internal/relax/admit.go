package relax

import (
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/rows"
)

// A large model is not copied whole. Each row has its columns from the start, and stays
// in the store until a solution at the root violates it.

// addColumnsOf adds the columns that q will need.
func (x *linearProgram) addColumnsOf(s *engine.Analysis, q *engine.Inequality) {
	addStep := func(a engine.Atom) {
		if !s.Holds(a) && !s.Holds(a.Not()) {
			x.columnOf(s, rows.StepAt(a.Var, a.Min))
		}
	}
	for _, t := range q.Terms {
		if r := (engine.Ramp{Low: s.Min(t.Var), High: s.Max(t.Var), Var: t.Var}); r.Width() > 0 && r.Width() <= maxRowMass {
			x.columnOf(s, r)
		}
	}
	for _, a := range q.If {
		addStep(a)
	}
	for _, indicator := range q.Indicators {
		addStep(indicator.All[0])
	}
	s.Spend(len(q.If) + len(q.Indicators))
}

// admitViolated adds the waiting rows that the solution violates, as many at a time as
// the program began with. It reports whether there were any.
func (rx *Relaxation) admitViolated() bool {
	s, x, before := rx.s, rx.lp, rx.lp.entries
	if !x.partial || s.Level() > 0 {
		return false
	}
	at := x.point(s)
	for q := range s.Inequalities(&rx.given, rx.end) {
		if !x.mayViolate(s, at, q) {
			continue
		}
		if r, ok := rx.rowOf(x, q); ok && x.activity(r.entries) > float64(r.hi)+tolerance+float64(float64(r.mass)*1e-6) {
			if x.add(r); x.entries-before > rx.options.RelaxEntries {
				break
			}
		}
	}
	return x.entries > before
}

// mayViolate is a quick test that passes every row which the point violates.
func (x *linearProgram) mayViolate(s *engine.Analysis, at engine.Point, q *engine.Inequality) bool {
	var left, doubt float64
	for _, a := range q.If {
		doubt += 1 - x.truth(s, a)
	}
	for _, t := range q.Terms {
		left += float64(float64(t.Coef) * at(t.Var))
	}
	for _, indicator := range q.Indicators {
		left += float64(float64(indicator.Coef) * x.truth(s, indicator.All[0]))
	}
	return doubt < 1-tolerance && left > float64(q.Bound)+tolerance
}

// truth returns how true the solution makes an atom; 1 if it has no column.
func (x *linearProgram) truth(s *engine.Analysis, a engine.Atom) float64 {
	if s.Holds(a.Not()) {
		return 0
	}
	step := rows.StepAt(a.Var, a.Min)
	j := x.columnOf(s, step)
	if j < 0 || s.Holds(a) || x.columns[j].Width() > 1 {
		return 1
	}
	if x.columns[j].Var != a.Var {
		return 1 - x.solver.Value(j)
	}
	return x.solver.Value(j)
}

func (x *linearProgram) activity(entries []exactEntry) (activity float64) {
	for _, e := range entries {
		activity += float64(float64(e.coef) * x.solver.Value(e.column))
	}
	return activity
}
