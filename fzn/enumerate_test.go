package fzn

import (
	"fmt"
	"slices"

	"example.com/portfolio/internal/model"
)

// enumerator finds the solutions of tiny models from the predicates' meanings alone.
type enumerator struct {
	model    *model.Model
	scopes   [][]model.Var // by constraint
	watchers [][]int       // by variable
	values   []int64
	assigned []bool
}

func newEnumerator(m *model.Model) *enumerator {
	n := m.NumVars()
	e := &enumerator{model: m, watchers: make([][]int, n), values: make([]int64, n), assigned: make([]bool, n)}
	for x := range model.Var(n) {
		if d := m.Domain(x); d.Size() == 1 {
			e.values[x], e.assigned[x] = d.Min(), true
		}
	}
	for i := range m.NumConstraints() {
		c := m.Constraint(i)
		var scope []model.Var
		for j, param := range c.Predicate.Definition().Params {
			if param.HoldsVars() {
				scope = append(scope, c.Vars(j)...)
			}
		}
		if c.Mode != model.Enforced {
			scope = append(scope, c.Control)
		}
		slices.Sort(scope)
		scope = slices.DeleteFunc(slices.Compact(scope), func(x model.Var) bool { return e.assigned[x] })
		e.scopes = append(e.scopes, scope)
		for _, x := range scope {
			e.watchers[x] = append(e.watchers[x], i)
		}
	}
	return e
}

// constantsAgree checks the constraints that no search would come across.
func (e *enumerator) constantsAgree() bool {
	for i, scope := range e.scopes {
		if len(scope) == 0 && !e.model.Constraint(i).Satisfied(e.values) {
			return false
		}
	}
	return true
}

// solutions lists the assignments of shown that extend to all the variables
// connected with them.
func (e *enumerator) solutions(shown []model.Var) (found []string) {
	connected := slices.Clone(shown)
	for i := 0; i < len(connected); i++ {
		for _, c := range e.watchers[connected[i]] {
			for _, x := range e.scopes[c] {
				if !slices.Contains(connected, x) {
					connected = append(connected, x)
				}
			}
		}
	}
	e.search(shown, func() bool {
		if e.search(connected, func() bool { return true }) {
			values := make([]int64, len(shown))
			for i, x := range shown {
				values[i] = e.values[x]
			}
			found = append(found, fmt.Sprint(values))
		}
		return false
	})
	slices.Sort(found)
	return found
}

// search assigns xs in every way, fewest candidates first, until stop says so.
func (e *enumerator) search(xs []model.Var, stop func() bool) bool {
	next, fewest := model.Var(-1), []int64(nil)
	for _, x := range xs {
		if e.assigned[x] {
			continue
		}
		if candidates := e.candidates(x); next < 0 || len(candidates) < len(fewest) {
			next, fewest = x, candidates
		}
		if len(fewest) <= 1 {
			break
		}
	}
	if next < 0 {
		return stop()
	}
	e.assigned[next] = true
	defer func() { e.assigned[next] = false }()
	return slices.ContainsFunc(fewest, func(v int64) bool {
		e.values[next] = v
		return e.search(xs, stop)
	})
}

// candidates returns the values of x that no otherwise assigned constraint refuses.
func (e *enumerator) candidates(x model.Var) []int64 {
	const reach = 60 // of an unbounded variable
	values := slices.Collect(e.model.Domain(x).Intersect(model.Range(-reach, reach)).Values())
	for _, i := range e.watchers[x] {
		if !slices.ContainsFunc(e.scopes[i], func(y model.Var) bool { return y != x && !e.assigned[y] }) {
			values = slices.DeleteFunc(values, func(v int64) bool {
				e.values[x] = v
				return !e.model.Constraint(i).Satisfied(e.values)
			})
		}
	}
	return values
}
