package floats

import (
	"slices"

	"example.com/portfolio/internal/model"
)

// clause is Booleans of which one is true, or one of the negated is false.
type clause struct{ positive, negated []model.Var }

// clausesOf returns the model's clauses by their positive Booleans.
func clausesOf(m *model.Model) map[model.Var][]clause {
	clauses := map[model.Var][]clause{}
	for i := range m.NumConstraints() {
		var found clause
		c := m.Constraint(i)
		switch name := c.Predicate.Definition().Name; {
		case c.Mode != model.Enforced && m.Domain(c.Control).Min() == 0:
		case name == "bool_clause":
			found = clause{c.Vars(0), c.Vars(1)}
		case name == "array_bool_or":
			found = clause{positive: c.Vars(0)}
		}
		for _, b := range found.positive {
			clauses[b] = append(clauses[b], found)
		}
	}
	return clauses
}

// defineByCases makes each float exact that must meet one of some equations, whose other floats are
// exact, as after "x = 0.5 \/ x = n / 3". The equations stay. It reports whether there was one.
func (t *translator) defineByCases(clauses func() map[model.Var][]clause) (defined bool) {
	equations, controls := map[model.Var][]model.Constraint{}, map[model.Var][]model.Var{}
	for _, c := range t.calls {
		if op, ok := operatorOf(c); ok && op == equal && c.Mode != model.Enforced {
			if open := slices.DeleteFunc(t.floatsOf(c), t.isExact); len(open) == 1 && t.determines(c, open[0]) {
				equations[open[0]], controls[open[0]] = append(equations[open[0]], c), append(controls[open[0]], c.Control)
			}
		}
	}
	for _, x := range t.floats {
		if len(controls[x]) < 2 || !oneMustHold(controls[x], clauses()) {
			continue
		}
		if t.attempt(x, func() (ratio, bool) {
			values := make([]ratio, len(equations[x]))
			for i, c := range equations[x] {
				values[i], _ = t.solveFor(c, x)
			}
			return t.choose(t.Integers.NewInt(model.Range(1, int64(len(values)))), values), true
		}) {
			t.confine(x)
			defined = true
		}
	}
	return defined
}

// oneMustHold reports whether a clause, or two that differ in the sign of one more Boolean, ask
// for one of the controls.
func oneMustHold(controls []model.Var, clauses map[model.Var][]clause) bool {
	isControl := make(map[model.Var]bool, len(controls))
	for _, b := range controls {
		isControl[b] = true
	}
	type side struct {
		b     model.Var
		value bool
	}
	forced := map[side]bool{} // unless a control is true
	for _, b := range controls {
		for _, c := range clauses[b] {
			if len(c.positive)+len(c.negated) > len(controls)+1 {
				continue
			}
			others := slices.DeleteFunc(slices.Clone(c.positive), func(b model.Var) bool { return isControl[b] })
			switch rest := append(others, c.negated...); len(rest) {
			case 0:
				return true
			case 1:
				if forced[side{rest[0], len(others) == 0}] {
					return true
				}
				forced[side{rest[0], len(others) == 1}] = true
			}
		}
	}
	return false
}
