// Package bestbound raises the proven bound by always splitting where it is least.
package bestbound

import (
	"math"
	"slices"

	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/search"
	"example.com/portfolio/core/internal/tracing"
	"example.com/portfolio/internal/exchange"
)

type nodeID int32

// node is a part of the solutions that are still wanted. None of them costs less than its bound.
type node struct {
	bound int64
	split engine.Atom
	first nodeID // the child under split, with the other one after it; 0 in a leaf
	// certified says that the trace of a proof holds its bound.
	certified bool
}

// closed is the bound of a node that has no such solution.
const closed = math.MaxInt64

// tree assumes the path to a leaf, takes its bound from the relaxation, and splits it
// if no other leaf is much lower. The least bound of all leaves holds at the root.
type tree struct {
	search.Passive
	search.Setting
	nodes []node
	path  []nodeID      // from the root to the present leaf
	atoms []engine.Atom // that lead there
	log   *tracing.Log  // or nil

	room       int   // the nodes after which it starts again
	firstBound int64 // of the root
	jumps      int   // since a bound was last asserted
	revisit    bool  // the relaxation has not seen the root since the last solution
}

// The first trees are small, and only teach the pseudo-costs how to begin the last.
const firstRoom, lastTrial, mostRoom = 64, 1024, 1 << 20

// New returns the method.
func New(s search.Setting) search.Method {
	t := &tree{Setting: s, room: firstRoom, log: tracing.Of(s.Store.Analysis())}
	t.clear()
	return t
}

func (t *tree) clear() {
	t.nodes, t.path, t.atoms = append(t.nodes[:0], node{bound: math.MinInt64}), append(t.path[:0], 0), t.atoms[:0]
}

func (t *tree) Improved(*exchange.Solution, bool) { t.revisit = true }

func (t *tree) Refuted(i int) {
	t.path = t.path[:i+2]
	t.raise(closed)
	t.jump()
}

func (t *tree) Step() bool {
	if t.revisit && t.Store.Level() == 0 && t.Extend() {
		return true
	}
	if t.revisit = false; t.DecideAssumption() || t.Extend() {
		return true
	}
	leaf, bound := t.path[len(t.path)-1], t.Store.Min(t.Program.Cost.Var)
	if rx := t.Relaxation(); rx != nil {
		bound = rx.LeastCost()
	}
	if t.raise(bound); leaf == 0 {
		t.firstBound = bound
	}
	// A dive is much cheaper than a jump, so it goes on a little past the best bound.
	best := t.nodes[0].bound
	if t.nodes[leaf].bound-best > (best-t.firstBound)/8 || len(t.nodes) > t.room {
		t.jump()
		return true
	}
	split, open := t.Propose()
	if open {
		split = t.uncrawled(split)
		child, first := node{bound: t.nodes[leaf].bound}, nodeID(len(t.nodes))
		t.nodes[leaf].split, t.nodes[leaf].first = split, first
		t.nodes, t.path, t.atoms = append(t.nodes, child, child), append(t.path, first), append(t.atoms, split)
		t.AddAssumption(split)
	}
	return open
}

// uncrawled returns the split, or half of a wide domain if the split would take one more single
// value from its end. No conflict occurs on such a crawl, so the free search does not notice it.
func (t *tree) uncrawled(split engine.Atom) engine.Atom {
	const wide = 64
	lo, hi := t.Store.Min(split.Var), t.Store.Max(split.Var)
	if split.Min < hi || hi-lo < wide || !slices.ContainsFunc(t.atoms, func(a engine.Atom) bool { return a.Var == split.Var.Neg() }) {
		return split
	}
	return engine.AtLeast(split.Var, hi-(hi-lo)/2)
}

// raise gives the last node of the path a bound, and brings its ancestors up to date.
func (t *tree) raise(bound int64) {
	for i := len(t.path) - 1; i >= 0; i-- {
		n := &t.nodes[t.path[i]]
		if i < len(t.path)-1 {
			bound = min(t.nodes[n.first].bound, t.nodes[n.first+1].bound)
		}
		if bound <= n.bound {
			return
		}
		if t.log != nil {
			t.certify(i, bound)
		}
		n.bound = bound
		t.Store.Spend(1)
	}
}

// jump goes to a leaf of the least bound, by as much of the present path as it can.
func (t *tree) jump() {
	const jumpsPerBound = 8 // since each costs a return to the root
	cost, best := t.Program.Cost.Var, t.nodes[0].bound
	over := best > t.Store.RootMax(cost) || len(t.nodes) > t.room
	if t.jumps++; best > t.Store.RootMin(cost) && (over || t.jumps >= jumpsPerBound) {
		t.Assert(engine.AtLeast(cost, min(best, t.Store.RootMax(cost)+1)))
		t.jumps = 0
	}
	if over {
		if t.room *= 4; t.room > lastTrial {
			t.room = mostRoom
		}
		t.clear()
		t.Assume()
		return
	}
	old := t.path
	t.path, t.atoms = t.path[:1], t.atoms[:0]
	for n := &t.nodes[0]; n.first != 0; n = &t.nodes[t.path[len(t.path)-1]] {
		next, a := n.first, n.split
		wasSecond := len(t.path) < len(old) && old[len(t.path)] == next+1
		if lead := t.nodes[next].bound; lead > t.nodes[next+1].bound || lead == t.nodes[next+1].bound && wasSecond {
			next, a = next+1, a.Not()
		}
		t.path, t.atoms = append(t.path, next), append(t.atoms, a)
	}
	t.Store.Spend(2 * len(t.atoms))
	t.Reassume(t.atoms)
}
