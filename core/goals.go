package core

import (
	"fmt"
	"slices"

	"example.com/portfolio/internal/model"
)

// Minimise asks for the solution with the least x, in place of any goals so far.
func (m *Model) Minimise(x Var) { m.aim(nil, model.Minimize, x) }

// Maximise asks for the solution with the greatest x, in place of any goals so far.
func (m *Model) Maximise(x Var) { m.aim(nil, model.Maximize, x) }

// ThenMinimise asks for the least x among the solutions that are best in the goals so far.
func (m *Model) ThenMinimise(x Var) { m.aim(m.open().Aims(), model.Minimize, x) }

// ThenMaximise asks for the greatest x among the solutions that are best in the goals so far.
func (m *Model) ThenMaximise(x Var) { m.aim(m.open().Aims(), model.Maximize, x) }

func (m *Model) aim(before []model.Aim, goal model.Goal, x Var) {
	inner, err := m.inner(x, false)
	m.refuse("the objective", err)
	m.open().SetAims(append(before, model.Aim{Goal: goal, Var: inner})...)
}

// Hint suggests a value, as MiniZinc's warm_start does. Hints that extend to a solution
// give the first one; others are repaired with few changes.
func (m *Model) Hint(x Var, value int64) {
	inner, err := m.inner(x, false)
	if m.refuse("Hint", err); err == nil {
		search := &m.edit().Search
		search.Hints = append(search.Hints, model.Hint{Var: inner, Value: value})
	}
}

// Named calls post, and makes the constraints that it adds one constraint for
// worker.Why, together with any others of that name. Of nested names the innermost counts.
func (m *Model) Named(name string, post func()) {
	inner := m.edit()
	next, nested := inner.NumConstraints(), len(inner.Sources)
	post()
	inside := slices.Clone(inner.Sources[nested:])
	inner.Sources = inner.Sources[:nested]
	for _, source := range append(inside, model.Source{First: inner.NumConstraints()}) {
		if next < source.First {
			inner.Sources = append(inner.Sources, model.Source{First: next, End: source.First, Name: name})
		}
		if next = source.End; source.First < source.End {
			inner.Sources = append(inner.Sources, source)
		}
	}
}

// Alternatives asks worker.Solve for count solutions: the best, and then others whose goals
// are worse by at most the share gap, such as 0.05. Each differs from the nearest of those
// before it in as many of xs as can be found, or of all variables if none is given.
func (m *Model) Alternatives(count int, gap float64, xs ...Var) {
	if count < 1 || !(gap >= 0) {
		m.refuse("Alternatives", fmt.Errorf("cannot find %d solutions within a gap of %v", count, gap))
	}
	d, measure := model.Diversity{Count: count, Gap: gap, Aggregator: model.Least}, model.Measure{Max: model.NoMax, Weight: 1}
	for _, x := range xs {
		inner, err := m.inner(x, false)
		m.refuse("Alternatives", err)
		measure.Vars = append(measure.Vars, inner)
	}
	if len(xs) > 0 {
		d.Measures = []model.Measure{measure}
	}
	m.open().Diversity = d
}
