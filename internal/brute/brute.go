// Package brute solves small models by trying every assignment. It relies on the
// meanings in package model alone, and on nothing that the solver uses.
package brute

import (
	"slices"

	"example.com/portfolio/internal/draw"
	"example.com/portfolio/internal/model"
)

// level is one variable's turn in the search.
type level struct {
	x      model.Var
	domain model.Set
	// derive, if set, returns the only value that the earlier variables leave.
	derive func(values []int64) int64
	checks []model.Constraint // those whose last variable is x
}

type search struct {
	levels []level
	values []int64
	steps  int
	visit  func([]int64)
}

// Solve calls visit with each solution, which it must not keep. It reports false
// if it gave up, after trying the given number of values.
func Solve(m *model.Model, steps int, visit func(values []int64)) bool {
	s := &search{values: make([]int64, m.NumVars()), steps: steps, visit: visit}
	depth := make([]int, m.NumVars())
	s.levels = []level{{}} // for the constraints on constants
	for x := range model.Var(m.NumVars()) {
		if d := m.Domain(x); d.Size() == 1 {
			s.values[x] = d.Min()
		} else {
			depth[x], s.levels = len(s.levels), append(s.levels, level{x: x, domain: d})
		}
	}
	for i := range m.NumConstraints() {
		c := m.Constraint(i)
		last, mentions := 0, 0
		for _, x := range variables(c) {
			if depth[x] > last {
				last, mentions = depth[x], 0
			}
			if depth[x] == last {
				mentions++
			}
		}
		l := &s.levels[last]
		if l.checks = append(l.checks, c); last > 0 && mentions == 1 && c.Mode == model.Enforced {
			l.narrow(m, c)
		}
	}
	if s.passes(&s.levels[0]) {
		s.descend(1)
	}
	return s.steps >= 0
}

func variables(c model.Constraint) (xs []model.Var) {
	for i, param := range c.Predicate.Definition().Params {
		if param.HoldsVars() {
			xs = append(xs, c.Vars(i)...)
		}
	}
	if c.Mode != model.Enforced {
		xs = append(xs, c.Control)
	}
	return xs
}

func (s *search) passes(l *level) bool {
	for i := range l.checks {
		if !l.checks[i].Satisfied(s.values) {
			return false
		}
	}
	return true
}

func (s *search) descend(depth int) {
	if depth == len(s.levels) {
		s.visit(s.values)
		return
	}
	l := &s.levels[depth]
	if l.derive != nil {
		if v := l.derive(s.values); l.domain.Contains(v) {
			s.try(depth, v)
		}
		return
	}
	if l.domain.Size() > int64(s.steps) {
		s.steps = -1
	}
	for v := range l.domain.Values() {
		if s.steps < 0 {
			return
		}
		s.try(depth, v)
	}
}

func (s *search) try(depth int, v int64) {
	l := &s.levels[depth]
	s.steps--
	if s.values[l.x] = v; s.passes(l) {
		s.descend(depth + 1)
	}
}

// narrow saves trying the values of a wide domain, given a constraint that names
// the level's variable once. Arithmetic may wrap: the checks refuse what is wrong.
func (l *level) narrow(m *model.Model, c model.Constraint) {
	is := func(i int) bool { return c.Var(i) == l.x }
	switch name := c.Predicate.Definition().Name; name {
	case "set_in":
		l.domain = l.domain.Intersect(c.Set(1))
	case "int_le":
		if is(0) && len(m.Domain(c.Var(1))) > 0 {
			l.domain = l.domain.Intersect(model.Range(model.NoMin, m.Domain(c.Var(1)).Max()))
		} else if is(1) && len(m.Domain(c.Var(0))) > 0 {
			l.domain = l.domain.Intersect(model.Range(m.Domain(c.Var(0)).Min(), model.NoMax))
		}
	case "int_eq", "bool2int":
		l.derive = func(v []int64) int64 { return v[c.Var(0)+c.Var(1)-l.x] }
	case "int_abs":
		if is(1) {
			l.derive = func(v []int64) int64 { return max(v[c.Var(0)], -v[c.Var(0)]) }
		}
	case "int_plus", "int_times", "int_div", "int_mod", "int_min", "int_max", "int_pow":
		if is(2) {
			l.derive = func(v []int64) int64 { return draw.Apply(name, v[c.Var(0)], v[c.Var(1)]) }
		}
	case "int_lin_eq":
		if at := slices.Index(c.Vars(1), l.x); c.Ints(0)[at] == 1 || c.Ints(0)[at] == -1 {
			l.derive = func(v []int64) int64 { return (c.Int(2) - sumWithout(c, v, at)) * c.Ints(0)[at] }
		}
	case "bool_lin_eq":
		if is(2) {
			l.derive = func(v []int64) int64 { return sumWithout(c, v, -1) }
		}
	case "array_int_maximum", "array_int_minimum":
		if is(0) && len(c.Vars(1)) > 0 {
			l.derive = func(v []int64) int64 { return extremum(c.Vars(1), v, name == "array_int_maximum") }
		}
	case "array_int_element":
		if array := c.Ints(1); is(2) && len(array) > 0 {
			l.derive = func(v []int64) int64 { return element(array, v[c.Var(0)]) }
		}
	case "array_var_int_element":
		if array := c.Vars(1); is(2) && len(array) > 0 {
			l.derive = func(v []int64) int64 { return v[element(array, v[c.Var(0)])] }
		}
	}
}

func sumWithout(c model.Constraint, v []int64, skipped int) (sum int64) {
	coefs := c.Ints(0)
	for i, x := range c.Vars(1) {
		if i != skipped {
			sum += coefs[i] * v[x]
		}
	}
	return sum
}

func extremum(xs []model.Var, v []int64, greatest bool) int64 {
	best := v[xs[0]]
	for _, x := range xs {
		if (v[x] > best) == greatest {
			best = v[x]
		}
	}
	return best
}

// element counts from 1, and returns some element if the index is out of range.
func element[T any](array []T, index int64) T {
	return array[min(max(index, 1), int64(len(array)))-1]
}

// All returns every solution. It reports false if it gives up, if the model has no
// variables, or if the values are too large for the solver to be sure of a proof.
func All(m *model.Model) (all [][]int64, ok bool) {
	for x := range model.Var(m.NumVars()) {
		if d := m.Domain(x); len(d) == 0 || d.Min() < -1<<30 || d.Max() > 1<<30 {
			return nil, false
		}
	}
	ok = Solve(m, 20_000, func(values []int64) { all = append(all, slices.Clone(values)) })
	return all, ok && m.NumVars() > 0
}
