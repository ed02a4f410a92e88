package network

import (
	"math/bits"
	"math/rand/v2"
	"slices"

	"example.com/portfolio/internal/model"
)

// wish is a value that some variable should take, or at least approach.
type wish struct {
	x     model.Var
	value int64
}

// Mend appends a random move that is aimed at a violated node. It may append nothing.
func (s *State) Mend(dst []Change, id NodeID) []Change {
	var w wish
	var ok bool
	switch nd := &s.nodes[id]; {
	case nd.rule != nil:
		w, ok = s.mendRule(nd)
	case nd.control == noVar:
		w, ok = s.mendLinear(id, true)
	case !s.isFixed(nd.control) && s.rng.IntN(3) == 0:
		w, ok = wish{nd.control, 1 - s.values[nd.control]}, true
	default:
		w, ok = s.mendLinear(id, s.values[nd.control] != 0)
	}
	if !ok {
		return dst
	}
	return s.Pursue(dst, w.x, w.value)
}

// Pursue appends a random move that is meant to take x to a value. It passes the wish
// down through the definitions until it reaches a decision, which then jumps.
func (s *State) Pursue(dst []Change, x model.Var, value int64) []Change {
	w, ok := wish{x, value}, true
	for ok && s.variables[w.x].definition != noNode {
		s.Ticks += 3
		switch id := s.variables[w.x].definition; {
		case s.nodes[id].rule != nil:
			w, ok = s.invert(&s.nodes[id], w.value)
		case s.nodes[id].control == w.x:
			w, ok = s.mendLinear(id, w.value > 0)
		default:
			w, ok = s.shift(&s.nodes[id], (s.values[w.x]-w.value)*s.standings[id].outputCoef)
		}
	}
	s.Ticks += 4
	if !ok || !s.isMovable(w.x) {
		return dst
	}
	if w.value = nearest(s.Domain(w.x), w.value); w.value == s.values[w.x] || s.rng.IntN(8) == 0 {
		w = s.anyOther(w.x)
	}
	return s.withFamily(dst, w.x, w.value)
}

func (s *State) isMovable(x model.Var) bool { return s.isDecision(x) && !s.isPinned(x) }

// anyOther wishes x another value. In a wide domain, half of the steps have a random magnitude.
func (s *State) anyOther(x model.Var) wish {
	const narrow, tries = 16, 4
	domain, now, span := s.Domain(x), s.values[x], s.span(x)
	for range tries {
		v := domain.Min() + s.rng.Int64N(span+1)
		if span > narrow && s.rng.IntN(2) == 0 {
			v = now + (v-now)>>s.rng.IntN(bits.Len64(uint64(span)))
		}
		if v = nearest(domain, v); v != now {
			return wish{x, v}
		}
	}
	if now == domain.Min() {
		return wish{x, domain.Max()}
	}
	return wish{x, domain.Min()}
}

// family is variables whose values are better exchanged than overwritten.
type family struct {
	members []model.Var
	kind    kinship
	base    int64       // the index of the first member
	mirror  []model.Var // the inverse permutation, if the model has it
	// mirrorBase is the index of the mirror's first.
	mirrorBase int64
}

// kinship says how closely a family is tied, from the loosest.
type kinship uint8

const (
	sameArray kinship = iota
	distinct
	inverse
	route
)

func (n *Network) findFamilies() {
	found := func(f *family) {
		for _, x := range f.members {
			if v := &n.variables[x]; v.family == nil || v.family.kind < f.kind {
				v.family = f
			}
		}
	}
	for _, array := range n.model.Arrays {
		found(&family{members: array})
	}
	for i := range n.model.NumConstraints() {
		switch c := n.model.Constraint(i); c.Predicate.Definition().Name {
		case "portfolio_all_different":
			found(&family{members: c.Vars(0), kind: distinct})
		case "portfolio_inverse":
			found(&family{c.Vars(0), inverse, c.Int(2), c.Vars(1), c.Int(3)})
			found(&family{c.Vars(1), inverse, c.Int(3), c.Vars(0), c.Int(2)})
		case "portfolio_circuit":
			found(&family{members: c.Vars(0), kind: route, base: c.Int(1)})
		}
	}
}

// withFamily appends the change of x and, as a rule, those that keep its family's
// values together: a member that has the new value takes the old one.
func (s *State) withFamily(dst []Change, x model.Var, value int64) []Change {
	start, old, f := len(dst), s.values[x], s.variables[x].family
	dst = append(dst, Change{x, value})
	if f == nil || f.kind == sameArray && (s.span(x) == 1 || s.rng.IntN(3) > 0) {
		return dst
	}
	if holder, found := s.holder(f, value); found {
		// On a route the new successor leaves its place, and its neighbours there join up.
		if i := value - f.base; f.kind == route && len(s.violated) == 0 && i >= 0 && i < int64(len(f.members)) {
			moved := f.members[i]
			dst = s.appendIfAllowed(dst, holder, s.values[moved])
			holder = moved
		}
		if holder != x {
			dst = s.appendIfAllowed(dst, holder, old)
		}
	}
	if f.kind == inverse {
		for _, c := range dst[start:] {
			if i := c.Value - f.mirrorBase; i >= 0 && i < int64(len(f.mirror)) {
				dst = s.appendIfAllowed(dst, f.mirror[i], f.base+int64(slices.Index(f.members, c.Var)))
			}
		}
	}
	return dst
}

// holder returns a member that has the value.
func (s *State) holder(f *family, value int64) (model.Var, bool) {
	const longestScan = 2000
	first, count := s.rng.IntN(len(f.members)), min(len(f.members), longestScan)
	for i := range count {
		if x := f.members[(first+i)%len(f.members)]; s.values[x] == value {
			s.Ticks += i >> 2
			return x, true
		}
	}
	s.Ticks += count >> 2
	return noVar, false
}

func (s *State) appendIfAllowed(dst []Change, x model.Var, value int64) []Change {
	if s.isMovable(x) && s.Domain(x).Contains(value) {
		return append(dst, Change{x, value})
	}
	return dst
}

func pick[T any](rng *rand.Rand, items []T) T { return items[rng.IntN(len(items))] }
