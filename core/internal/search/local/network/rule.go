package network

import (
	"slices"

	"example.com/portfolio/core/internal/presolve"
	"example.com/portfolio/internal/model"
)

// rule is a constraint that is not linear: a function or a measure.
type rule interface {
	// violation is 0 exactly if the constraint holds.
	violation(s *State) int64
}

// function is a rule that can compute one of its variables.
type function interface {
	rule
	result() model.Var
	// compute returns the result, and the violation that no result would cure.
	compute(s *State) (value, violation int64)
}

// invertible is a function that knows how its result may come to take a value.
type invertible interface {
	invert(s *State, value int64) (wish, bool)
}

// mendable is a rule that knows which of its variables are at fault.
type mendable interface {
	mend(s *State) (wish, bool)
}

func (n *Network) newRule(c model.Constraint) rule {
	name := c.Predicate.Definition().Name
	if c.Mode != model.Enforced {
		return condition{c}
	}
	if operate := operations[name]; operate != nil {
		return operation{c.Var(0), c.Var(1), c.Var(2), operate}
	}
	switch name {
	case "int_abs":
		return operation{c.Var(0), c.Var(0), c.Var(1), func(x, _ int64) (int64, bool) { return max(x, -x), true }}
	case "int_max":
		return extremum{c.Var(2), []model.Var{c.Var(0), c.Var(1)}, 1}
	case "int_min":
		return extremum{c.Var(2), []model.Var{c.Var(0), c.Var(1)}, -1}
	case "array_int_maximum":
		return extremum{c.Var(0), c.Vars(1), 1}
	case "array_int_minimum":
		return extremum{c.Var(0), c.Vars(1), -1}
	case "array_int_element", "array_bool_element":
		return element{index: c.Var(0), selected: c.Var(2), constants: c.Ints(1)}
	case "array_var_int_element", "array_var_bool_element":
		return element{index: c.Var(0), selected: c.Var(2), cells: c.Vars(1)}
	case "portfolio_count":
		return count{c.Vars(0), c.Var(1), c.Var(2)}
	}
	return n.newGlobal(c)
}

func (s *State) evaluateRule(nd *node) (output, violation int64) {
	s.Ticks++
	if nd.output == noVar {
		return 0, nd.rule.violation(s)
	}
	value, violation := nd.rule.(function).compute(s)
	output = nearest(s.Domain(nd.output), value)
	return output, max(violation, distance(output, value))
}

// mismatch is the violation of a function whose result is not its to compute.
func mismatch[F function](s *State, f F) int64 {
	value, violation := f.compute(s)
	return max(violation, distance(value, s.values[f.result()]))
}

func (s *State) mendRule(nd *node) (wish, bool) {
	if m, ok := nd.rule.(mendable); ok {
		return m.mend(s)
	}
	f, ok := nd.rule.(function)
	if !ok {
		return s.anyInput(nd)
	}
	if x := f.result(); nd.output == noVar && !s.isFixed(x) && s.rng.IntN(2) == 0 {
		value, _ := f.compute(s)
		return wish{x, value}, true
	}
	return s.invert(nd, s.values[f.result()])
}

func (s *State) invert(nd *node, value int64) (wish, bool) {
	if f, ok := nd.rule.(invertible); ok {
		return f.invert(s, value)
	}
	return s.anyInput(nd)
}

func (s *State) anyInput(nd *node) (wish, bool) {
	if len(nd.inputs) == 0 {
		return wish{}, false
	}
	return s.anyOther(pick(s.rng, nd.inputs)), true
}

// condition is a reified or half-reified constraint of any kind.
type condition struct{ model.Constraint }

func (c condition) result() model.Var        { return c.Control }
func (c condition) violation(s *State) int64 { return truth(!c.Satisfied(s.values)) }
func (c condition) compute(s *State) (value, violation int64) {
	s.Ticks += 4
	return truth(c.Predicate.Definition().Holds(c.Constraint, s.values)), 0
}

// operation is z = x ∘ y.
type operation struct {
	x, y, z model.Var
	operate func(x, y int64) (z int64, defined bool)
}

var operations = map[string]func(x, y int64) (int64, bool){
	"int_times": func(x, y int64) (int64, bool) { return x * y, true },
	"int_div":   func(x, y int64) (int64, bool) { return x / (y + truth(y == 0)), y != 0 },
	"int_mod":   func(x, y int64) (int64, bool) { return x % (y + truth(y == 0)), y != 0 },
}

func (o operation) result() model.Var        { return o.z }
func (o operation) violation(s *State) int64 { return mismatch(s, o) }
func (o operation) compute(s *State) (value, violation int64) {
	value, defined := o.operate(s.values[o.x], s.values[o.y])
	return value, truth(!defined)
}

// extremum is a maximum or, with the sign −1, a minimum.
type extremum struct {
	extreme model.Var
	xs      []model.Var
	sign    int64
}

func (e extremum) result() model.Var        { return e.extreme }
func (e extremum) violation(s *State) int64 { return mismatch(s, e) }
func (e extremum) compute(s *State) (value, violation int64) {
	if len(e.xs) == 0 {
		return 0, 1
	}
	s.Ticks += len(e.xs) >> 3
	value = e.sign * s.values[e.xs[0]]
	for _, x := range e.xs[1:] {
		value = max(value, e.sign*s.values[x])
	}
	return e.sign * value, 0
}

func (e extremum) invert(s *State, value int64) (wish, bool) {
	if len(e.xs) == 0 {
		return wish{}, false
	}
	if i, found := s.find(len(e.xs), func(i int) bool { return e.sign*s.values[e.xs[i]] > e.sign*value }); found {
		return wish{e.xs[i], value}, true
	}
	return wish{pick(s.rng, e.xs), value}, true
}

// element selects from cells or from constants.
type element struct {
	index, selected model.Var
	cells           []model.Var
	constants       []int64
}

func (e element) length() int64 { return int64(len(e.cells) + len(e.constants)) }

func (e element) at(s *State, i int64) int64 {
	if len(e.cells) > 0 {
		return s.values[e.cells[i]]
	}
	return e.constants[i]
}

func (e element) result() model.Var        { return e.selected }
func (e element) violation(s *State) int64 { return mismatch(s, e) }
func (e element) compute(s *State) (value, violation int64) {
	if i := s.values[e.index] - 1; i >= 0 && i < e.length() {
		return e.at(s, i), 0
	}
	return 0, 1
}

// invert changes the selected cell, or takes the best of a few indices.
func (e element) invert(s *State, value int64) (wish, bool) { //nolint:unparam // invertible asks for the bool
	const tries = 8
	now := s.values[e.index]
	if now >= 1 && now <= int64(len(e.cells)) && !s.isFixed(e.cells[now-1]) && s.rng.IntN(2) == 0 {
		return wish{e.cells[now-1], value}, true
	}
	best, least := s.anyOther(e.index), int64(model.NoMax)
	for range 1 + s.rng.IntN(tries) {
		s.Ticks += 2
		if w := s.anyOther(e.index); w.value >= 1 && w.value <= e.length() && distance(e.at(s, w.value-1), value) < least {
			best, least = w, distance(e.at(s, w.value-1), value)
		}
	}
	return best, true
}

// count is the number of xs that equal a variable.
type count struct {
	xs            []model.Var
	sought, total model.Var
}

func (c count) result() model.Var        { return c.total }
func (c count) violation(s *State) int64 { return mismatch(s, c) }
func (c count) compute(s *State) (value, violation int64) {
	return s.occurrences(c.xs, s.values[c.sought]), 0
}

func (c count) invert(s *State, value int64) (wish, bool) { //nolint:unparam // invertible asks for the bool
	sought := s.values[c.sought]
	tooMany := s.occurrences(c.xs, sought) > value
	i, found := s.find(len(c.xs), func(i int) bool { return (s.values[c.xs[i]] == sought) == tooMany })
	switch {
	case !found || s.rng.IntN(4) == 0:
		return s.anyOther(c.sought), true
	case tooMany:
		return s.anyOther(c.xs[i]), true
	}
	return wish{c.xs[i], sought}, true
}

func (s *State) occurrences(xs []model.Var, value int64) (n int64) {
	s.Ticks += len(xs) >> 3
	for _, x := range xs {
		n += truth(s.values[x] == value)
	}
	return n
}

// find returns an index below n that suits, looking from a random place.
func (s *State) find(n int, suits func(i int) bool) (int, bool) {
	first := s.rng.IntN(max(n, 1))
	for i := range n {
		if suits((first + i) % n) {
			s.Ticks += i >> 1
			return (first + i) % n, true
		}
	}
	s.Ticks += n >> 1
	return 0, false
}

// opaque is a constraint of which only the meaning is known.
type opaque struct {
	model.Constraint
	size int
}

func newOpaque(c model.Constraint) opaque {
	return opaque{c, len(slices.Collect(presolve.CallVars(c)))}
}

func (o opaque) violation(s *State) int64 {
	s.Ticks += 2 + o.size
	return truth(!o.Satisfied(s.values))
}
