package graph

import "example.com/portfolio/core/internal/engine"

// subtours follows the arcs that are chosen, in linear time. A path may not close
// while a node outside it must be visited ("prevent"), and a cycle leaves all
// other nodes out ("check").
//
// A push is explained by the arcs of the path and the node outside it, and
// linearly by the subtour cut: Σ arcs within S ≤ |S| − 1 + [a node outside S is skipped].
type subtours struct {
	tour
	successor []node
	entered   []bool
	inside    []bool // the path that is being explained
	path      []node
	flow      []float64 // see Separate
}

// A hint is the first node of a path, doubled, and this bit if the push skips a
// node outside it.
const skipsOutside engine.Hint = 1

func newSubtours(t tour) *subtours {
	n := len(t.next)
	return &subtours{tour: t, successor: make([]node, n), entered: make([]bool, n), inside: make([]bool, n)}
}

func (p *subtours) Fork() engine.Propagator { return newSubtours(p.tour) }

func (p *subtours) Propagate(s *engine.Propagation) bool {
	s.Spend(len(p.next))
	clear(p.entered)
	required := 0
	for i, x := range p.next {
		p.successor[i] = noNode
		if !s.IsFalse(p.skipped[i]) {
			continue
		}
		required++
		if x.Fixed(s) {
			// all_different is cheaper, so it has run: no node is entered twice.
			p.successor[i] = node(x.Min(s))
			p.entered[p.successor[i]] = true
		}
	}
	for i, entered := range p.entered {
		if first := node(i); !entered && p.successor[first] != noNode {
			if last, length := p.consume(first); length < required && !p.keepOpen(s, first, last) {
				return false
			}
		}
	}
	for i, successor := range p.successor {
		if successor != noNode {
			return p.leaveOthersOut(s, node(i), required)
		}
	}
	return true
}

// consume walks a path, and erases it from successor.
func (p *subtours) consume(first node) (last node, length int) {
	for last, length = first, 1; p.successor[last] != noNode; length++ {
		last, p.successor[last] = p.successor[last], noNode
	}
	return last, length
}

func (p *subtours) keepOpen(s *engine.Propagation, first, last node) bool {
	x := p.next[last]
	v, ok := x.Solve(int64(first))
	if !ok || !s.Has(x.Var, v) {
		return true
	}
	// A push for another path may have fixed x, which runs this propagator again.
	return x.Fixed(s) || s.Remove(x.Var, v, s.Lazy(engine.Hint(first)<<1))
}

func (p *subtours) leaveOthersOut(s *engine.Propagation, first node, required int) bool {
	if len(p.trace(&s.Domains, first, s.Now())) < required {
		return s.Fail(s.Lazy(engine.Hint(first) << 1))
	}
	why := s.Lazy(engine.Hint(first)<<1 | skipsOutside)
	for i, l := range p.skipped {
		if !p.inside[i] && !s.Assign(l, why) {
			return false
		}
	}
	return true
}

// trace returns the path or the cycle from first before event at, and marks it as inside.
func (p *subtours) trace(s *engine.Domains, first node, at engine.Time) []node {
	for _, i := range p.path {
		p.inside[i] = false
	}
	p.path = p.path[:0]
	for i := first; !p.inside[i]; i = node(p.next[i].Min(s)) {
		p.path, p.inside[i] = append(p.path, i), true
		if x := p.next[i].Var; s.MinAt(x, at) < s.MaxAt(x, at) {
			break
		}
	}
	s.Spend(2 * len(p.path))
	return p.path
}

func (p *subtours) outside(i node) bool { return !p.inside[i] }

func (p *subtours) Explain(s *engine.Domains, dst []engine.Atom, want engine.Atom, hint engine.Hint, at engine.Time) []engine.Atom {
	path := p.trace(s, node(hint>>1), at)
	if hint&skipsOutside == 0 {
		dst = append(dst, s.Atom(p.skipped[p.firstRequired(s, at, p.outside)].Not()))
		if want != engine.Never {
			path = path[:len(path)-1]
		}
	}
	for _, i := range path {
		dst = s.AppendFixed(dst, p.next[i].Var)
	}
	return dst
}

func (p *subtours) ExplainLinear(s *engine.Domains, dst *engine.Inequality, push engine.Atom, hint engine.Hint, at engine.Time) bool {
	path := p.trace(s, node(hint>>1), at)
	dst.Bound = int64(len(path) - 1)
	if hint&skipsOutside == 0 {
		dst.AddBool(-1, p.skipped[p.firstRequired(s, at, p.outside)])
	} else {
		dst.AddBool(-1, engine.Lit(push.Var))
	}
	s.Spend(len(path) * len(path))
	for _, from := range path {
		for _, to := range path {
			if l, ok := p.arc(s, from, to); ok && from != to && l != engine.False {
				dst.AddBool(1, l)
			} else if !ok && p.next[from].Fixed(s) && node(p.next[from].Min(s)) == to {
				return false
			}
		}
	}
	return true
}
