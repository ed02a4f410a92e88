package graph

import (
	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/constraint/counting"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/model"
)

func init() {
	build.Register("portfolio_circuit", func(b *build.Builder, c model.Constraint) {
		next := indices(b, c.Vars(0), c.Int(1))
		for i, x := range next {
			b.AddClause(b.Is(x, int64(i)).Not())
		}
		postTour(b, next, c.WantsDomain)
	})
	build.Register("portfolio_subcircuit", func(b *build.Builder, c model.Constraint) {
		postTour(b, indices(b, c.Vars(0), c.Int(1)), c.WantsDomain)
	})
}

// node is an index of the array of successors.
type node int32

const noNode node = -1

// tour is the graph of a subcircuit. A circuit is a subcircuit that skips no node.
type tour struct {
	next    []build.Expr // counted from 0
	skipped []engine.Lit // [nextᵢ = i]
}

// postTour adds that the nodes that are not their own successors form one cycle.
// The reasoning follows Francis and Stuckey, "Explaining circuit propagation",
// Constraints 19, 2014.
func postTour(b *build.Builder, next []build.Expr, wantsDomain bool) {
	if b.Infeasible() {
		return
	}
	t := tour{next: next}
	for i, x := range next {
		t.skipped = append(t.skipped, b.Is(x, int64(i)))
	}
	counting.AllDifferent(b, next, wantsDomain)
	t.subscribe(b, b.Post(newSubtours(t), engine.Medium))
	const literalsPerArc = 2
	if b.Options.CircuitReach && !counting.IsLarge(b, next) && b.Afford(literalsPerArc*countValues(b, next)) {
		t.subscribe(b, b.Post(newReach(b, t), engine.Costly))
	}
}

// subscribe runs a propagator when a node gets its successor or must be visited.
func (t *tour) subscribe(b *build.Builder, id engine.PropagatorID) {
	for i, x := range t.next {
		b.WakeOnFixed(id, x.Var)
		b.WakeOnTrue(id, t.skipped[i].Not())
	}
}

// arc returns the literal of an arc, if it has one.
func (t *tour) arc(s *engine.Domains, from, to node) (engine.Lit, bool) {
	v, ok := t.next[from].Solve(int64(to))
	if !ok {
		return engine.False, true
	}
	return s.FindEquals(t.next[from].Var, v)
}

// firstRequired returns, among the given nodes, the one that has had to be
// visited for longest, if any had to before event at.
func (t *tour) firstRequired(s *engine.Domains, at engine.Time, among func(node) bool) node {
	first := noNode
	for i, l := range t.skipped {
		if !s.IsFalse(l) || !among(node(i)) {
			continue
		}
		if since := s.TimeOf(s.Atom(l.Not())); since == 0 {
			return node(i)
		} else if since < at {
			first, at = node(i), since
		}
	}
	return first
}
