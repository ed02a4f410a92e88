package graph

import (
	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/constraint/throttle"
	"example.com/portfolio/core/internal/engine"
)

// reach keeps the tour within one strongly connected component: a node that a
// required node cannot reach, or be reached from, is skipped. It keeps a spanning
// tree for each direction, and searches the graph only when a tree loses an arc.
//
// A push is explained by the missing arcs across the cut, and linearly by
// Σ arcs across ≥ 1 − [the root is skipped] − [the node is skipped].
type reach struct {
	tour
	links    [2][][]link // by direction, then node
	throttle throttle.Throttle

	trees   [2]spanningTree
	reached []bool
	queue   []node
}

// link is an arc, as one of its ends sees it.
type link struct {
	other node
	lit   engine.Lit
}

// spanningTree has, for each node, the arc by which its root reached it, or False.
type spanningTree struct {
	root node
	arcs []engine.Lit
}

const forwards, backwards = 0, 1

func newReach(b *build.Builder, t tour) engine.Propagator {
	p := &reach{tour: t, throttle: throttle.New(b.Options.Throttle)}
	out, in := make([][]link, len(t.next)), make([][]link, len(t.next))
	for from, x := range t.next {
		for _, c := range b.Choices(x) {
			if to := node(c.Value); to != node(from) {
				out[from], in[to] = append(out[from], link{to, c.Lit}), append(in[to], link{node(from), c.Lit})
			}
		}
	}
	p.links[forwards], p.links[backwards] = out, in
	return p.Fork()
}

func (p *reach) Fork() engine.Propagator {
	fork := &reach{tour: p.tour, links: p.links, throttle: p.throttle, reached: make([]bool, len(p.next))}
	for i := range fork.trees {
		fork.trees[i] = spanningTree{noNode, make([]engine.Lit, len(p.next))}
	}
	return fork
}

func (p *reach) Propagate(s *engine.Propagation) bool { return p.throttle.Run(s, p.propagate) }

func (p *reach) propagate(s *engine.Propagation) bool {
	s.Spend(len(p.next) >> 1)
	root := p.firstRequired(&s.Domains, s.Now(), func(node) bool { return true })
	if root == noNode {
		return true
	}
	for direction := range p.trees {
		tree := &p.trees[direction]
		if tree.root == root && p.spans(s, tree) {
			continue
		}
		hint := engine.Hint(int(root)<<1 | direction)
		tree.root, tree.arcs[root] = root, engine.True
		if p.search(&s.Domains, hint, s.Now(), tree.arcs) == len(p.next) {
			continue
		}
		why := s.Lazy(hint)
		if p.firstRequired(&s.Domains, s.Now(), p.missed) != noNode {
			tree.root = noNode
			return s.Fail(why)
		}
		for i, l := range p.skipped {
			if p.reached[i] {
				continue
			}
			if tree.arcs[i] = engine.False; !s.Assign(l, why) {
				tree.root = noNode
				return false
			}
		}
	}
	return true
}

func (p *reach) missed(i node) bool { return !p.reached[i] }

func (p *reach) spans(s *engine.Propagation, tree *spanningTree) bool {
	for i, l := range tree.arcs {
		if s.IsFalse(l) && !s.IsTrue(p.skipped[i]) {
			return false
		}
	}
	return true
}

// search marks the nodes that the hint's root reached in the hint's direction
// before event at, and returns their number. It fills in tree, if given.
func (p *reach) search(s *engine.Domains, hint engine.Hint, at engine.Time, tree []engine.Lit) int {
	root, links, reached := node(hint>>1), p.links[hint&1], p.reached
	clear(reached)
	reached[root] = true
	queue := append(p.queue[:0], root)
	for k := 0; k < len(queue) && len(queue) < len(reached); k++ {
		s.Spend(len(links[queue[k]])>>2 + 1)
		for _, a := range links[queue[k]] {
			if !reached[a.other] && !s.TrueAt(a.lit.Not(), at) {
				reached[a.other], queue = true, append(queue, a.other)
				if tree != nil {
					tree[a.other] = a.lit
				}
			}
		}
	}
	p.queue = queue
	return len(queue)
}

// cut calls across for each arc that would have let the root of a push reach further.
func (p *reach) cut(s *engine.Domains, hint engine.Hint, at engine.Time, across func(engine.Lit)) {
	p.search(s, hint, at, nil)
	for _, i := range p.queue {
		for _, a := range p.links[hint&1][i] {
			if !p.reached[a.other] {
				across(a.lit)
			}
		}
	}
}

func (p *reach) Explain(s *engine.Domains, dst []engine.Atom, want engine.Atom, hint engine.Hint, at engine.Time) []engine.Atom {
	p.cut(s, hint, at, func(l engine.Lit) { dst = append(dst, s.Atom(l.Not())) })
	if want == engine.Never {
		dst = append(dst, s.Atom(p.skipped[p.firstRequired(s, at, p.missed)].Not()))
	}
	return append(dst, s.Atom(p.skipped[hint>>1].Not()))
}

func (p *reach) ExplainLinear(s *engine.Domains, dst *engine.Inequality, push engine.Atom, hint engine.Hint, at engine.Time) bool {
	dst.Bound = -1
	p.cut(s, hint, at, func(l engine.Lit) { dst.AddBool(-1, l) })
	if push == engine.Never {
		dst.AddBool(-1, p.skipped[p.firstRequired(s, at, p.missed)])
	} else {
		dst.AddBool(-1, engine.Lit(push.Var))
	}
	dst.AddBool(-1, p.skipped[hint>>1])
	return true
}
