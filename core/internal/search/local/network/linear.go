package network

import (
	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/internal/model"
)

// linear compares a sum with a bound. Comparisons and clauses have this form too.
type linear struct {
	terms []term
	bound int64
	// The first so many terms count 1 if their variable has the sought value, and else 0.
	sought     int64
	indicators int32
	control    model.Var // implies the comparison, or is noVar
	reified    bool      // the comparison implies the control too
	relation   relation
}

type term struct {
	coef int64
	x    model.Var
}

type relation uint8

const (
	atMost relation = iota
	equal
	unequal
)

// pairs has the predicates that compare a·x + b·y with a constant.
var pairs = map[string]struct {
	a, b     int64
	relation relation
	bound    int64
}{
	"int_eq": {1, -1, equal, 0}, "bool_eq": {1, -1, equal, 0}, "bool2int": {1, -1, equal, 0},
	"int_le": {1, -1, atMost, 0}, "bool_le": {1, -1, atMost, 0},
	"int_lt": {1, -1, atMost, -1}, "bool_lt": {1, -1, atMost, -1},
	"int_ne": {1, -1, unequal, 0}, "bool_xor": {1, 1, equal, 1}, "bool_not": {1, 1, equal, 1},
	"bool_and": {-1, -1, atMost, -2}, "bool_or": {-1, -1, atMost, -1},
}

var sums = map[string]relation{"int_lin_le": atMost, "bool_lin_le": atMost, "int_lin_eq": equal, "int_lin_ne": unequal}

// newLinear reports false for a constraint of another form.
func (n *Network) newLinear(c model.Constraint) (linear, bool) {
	l := linear{control: noVar}
	add := func(coef int64, xs ...model.Var) {
		for _, x := range xs {
			if n.isFixed(x) {
				l.bound -= coef * n.Domain(x).Min()
			} else if coef != 0 {
				l.terms = append(l.terms, term{coef, x})
			}
		}
	}
	addWeighted := func() {
		for i, x := range c.Vars(1) {
			add(c.Ints(0)[i], x)
		}
	}
	name := c.Predicate.Definition().Name
	pair, isPair := pairs[name]
	sum, isSum := sums[name]
	switch {
	case isPair:
		l.relation, l.bound = pair.relation, pair.bound
		add(pair.a, c.Var(0))
		add(pair.b, c.Var(1))
	case isSum:
		l.relation, l.bound = sum, c.Int(2)
		addWeighted()
	case name == "bool_lin_eq":
		l.relation = equal
		addWeighted()
		add(-1, c.Var(2))
	case name == "int_plus":
		l.relation = equal
		add(1, c.Var(0), c.Var(1))
		add(-1, c.Var(2))
	case name == "bool_clause":
		l.bound = int64(len(c.Vars(1))) - 1
		add(-1, c.Vars(0)...)
		add(1, c.Vars(1)...)
	case name == "array_bool_or":
		l.bound = -1
		add(-1, c.Vars(0)...)
	case name == "array_bool_and":
		l.bound = -int64(len(c.Vars(0)))
		add(-1, c.Vars(0)...)
	default:
		return l, false
	}
	if c.Mode != model.Enforced && n.Domain(c.Control).Min() != 1 {
		l.control, l.reified = c.Control, c.Mode == model.Reified
		if len(l.terms) == 1 && l.relation != atMost && distance(l.terms[0].coef, 0) == 1 {
			l.sought, l.indicators = l.bound*l.terms[0].coef, 1
			l.terms[0].coef, l.bound = 1, 1
		}
	}
	return l, true
}

// miss returns how far a sum is from satisfying the comparison.
func (l *linear) miss(sum int64) int64 {
	switch {
	case l.relation == unequal:
		return truth(sum == l.bound)
	case l.relation == atMost && sum <= l.bound:
		return 0
	}
	return distance(sum, l.bound)
}

// evaluateLinear returns the value of a node's output, and its violation.
func (s *State) evaluateLinear(id NodeID, nd *node) (output, violation int64) {
	sum := s.standings[id].sum
	if nd.output != noVar && nd.output != nd.control {
		wanted := (nd.bound - sum) * s.standings[id].outputCoef
		output = nearest(s.Domain(nd.output), wanted)
		return output, distance(output, wanted)
	}
	miss := nd.miss(sum)
	switch {
	case nd.output != noVar:
		return truth(miss == 0), 0
	case nd.control == noVar || s.values[nd.control] != 0:
		return 0, miss
	}
	return 0, truth(nd.reified && miss == 0)
}

// mendLinear suggests a change that makes a comparison hold, or fail.
func (s *State) mendLinear(id NodeID, holds bool) (wish, bool) {
	nd := &s.nodes[id]
	gap := nd.bound - s.standings[id].sum
	if nd.output != noVar && nd.output != nd.control {
		gap -= s.standings[id].outputCoef * s.values[nd.output]
	}
	switch {
	case nd.relation == atMost && !holds:
		gap++
	case nd.relation != atMost && holds == (nd.relation == unequal):
		if len(nd.terms) == 0 {
			return wish{}, false
		}
		return s.anyOther(pick(s.rng, nd.terms).x), true
	}
	return s.shift(nd, gap)
}

// shift suggests a change to one term that moves a sum by gap, or part of the way.
func (s *State) shift(nd *node, gap int64) (wish, bool) {
	const longestScan = 200
	if len(nd.terms) == 0 || gap == 0 {
		return wish{}, false
	}
	for range min(2*len(nd.terms), longestScan) {
		s.Ticks++
		i := s.rng.IntN(len(nd.terms))
		t := nd.terms[i]
		if i < int(nd.indicators) {
			switch has := s.values[t.x] == nd.sought; {
			case s.isPinned(t.x) || has == (gap > 0):
				continue
			case has:
				return s.anyOther(t.x), true
			}
			return wish{t.x, nd.sought}, true
		}
		step := gap / t.coef
		if gap%t.coef != 0 {
			step += 2*truth(gap > 0 == (t.coef > 0)) - 1
		}
		now, domain := s.values[t.x], s.Domain(t.x)
		if t.x == nd.output || s.isPinned(t.x) || step > 0 && now == domain.Max() || step < 0 && now == domain.Min() {
			continue
		}
		return wish{t.x, max(domain.Min(), min(arith.SatAdd(now, step), domain.Max()))}, true
	}
	return wish{}, false
}

// Scale returns the violation of a node that one step of a typical input makes.
func (n *Network) Scale(id NodeID) float64 {
	terms, total := n.nodes[id].terms, 0.0
	for _, t := range terms {
		total += float64(distance(t.coef, 0))
	}
	return max(total/float64(max(len(terms), 1)), 1)
}
