// Package split divides a search among solvers: by a [Tree] whose leaves they may search
// twice, or for an enumeration into [Parts], which they may not. Both are plain data
// structures, for one goroutine at a time.
package split

import (
	"math"
	"slices"

	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/options"
)

// leaseTicks is the work of the average solver after which a silent one loses its leaf.
const leaseTicks = 1 << 23

// Tree is a binary tree of cubes, with about as many open leaves as solvers. Those propose
// the splits, and their claims rise to the root by resolution. It is built anew at growing
// intervals, since the first splits are chosen when least is known.
type Tree struct {
	// Certifier is set while a proof is being made.
	Certifier exchange.Certifier

	opts   options.Tree
	root   *node
	seats  []seat // by solver
	active int    // seats that have reported
	leaves int    // that are open
	lastID exchange.LeafID

	clock         int64 // all the ticks that were reported
	builtAt, life int64
}

type node struct {
	id       exchange.LeafID
	path     exchange.Cube
	children []*node // none, or two
	// claim is the strongest that is known of a cube which contains the path's.
	claim   exchange.Claim
	holders []int
}

// seat is what the tree knows of a solver.
type seat struct {
	leaf   *node // nil before its first report
	heard  int64 // the clock at its last
	lemmas []exchange.Cube
}

// NewTree returns a tree for solvers that are numbered from 0.
func NewTree(solvers int, opts options.Tree) *Tree {
	t := &Tree{opts: opts, seats: make([]seat, solvers), life: int64(opts.TreeLife) << 10, leaves: 1}
	t.root = t.newNode(nil, exchange.Claim{Least: math.MinInt64})
	return t
}

func (t *Tree) newNode(path exchange.Cube, claim exchange.Claim) *node {
	t.lastID++
	return &node{id: t.lastID, path: path, claim: claim}
}

func (n *node) closed() bool     { return n.claim.Least == exchange.Closed }
func (n *node) isOpenLeaf() bool { return n.children == nil && !n.closed() }

// Leave forgets a solver until its next report. Its leaf goes to whoever needs one.
func (t *Tree) Leave(solver int) {
	if solver < len(t.seats) && t.seats[solver].leaf != nil {
		t.seats[solver].leaf.release(solver)
		t.seats[solver] = seat{}
		t.active--
	}
}

func (n *node) release(solver int) {
	n.holders = slices.DeleteFunc(n.holders, func(i int) bool { return i == solver })
}

// Report takes in what a solver has done. It may be one that has come since the tree was made.
func (t *Tree) Report(solver int, r exchange.Report) {
	for len(t.seats) <= solver {
		t.seats = append(t.seats, seat{})
	}
	s := &t.seats[solver]
	if s.leaf == nil {
		s.leaf = t.root
		t.active++
	}
	t.clock += r.Ticks
	s.heard = t.clock
	known := len(s.lemmas)
	for _, c := range r.Claims {
		t.apply(t.root, c, len(c.Cube), &s.lemmas)
	}
	for ; known < len(s.lemmas); known++ { // one that lacks some branches closes more nodes
		t.apply(t.root, exchange.Claim{Cube: s.lemmas[known], Least: exchange.Closed}, len(s.lemmas[known]), &s.lemmas)
	}
	if len(r.Claims) > 0 {
		t.leaves = 0
		t.root.eachLeaf(func(*node) { t.leaves++ })
	}
	switch {
	case t.life > 0 && t.clock-t.builtAt > t.life*int64(t.active):
		t.rebuild()
	case r.Leaf == s.leaf.id && s.leaf.isOpenLeaf() && 100*t.leaves < t.opts.TreeLeaves*t.active:
		t.split(s.leaf, r.Split)
		t.move(solver, s.leaf.children[0])
	}
}

func (t *Tree) split(n *node, side exchange.Branch) {
	for _, b := range []exchange.Branch{side, side.Not()} {
		n.children = append(n.children, t.newNode(append(slices.Clip(n.path), b), n.claim))
	}
	t.leaves++
}

func (t *Tree) rebuild() {
	t.root, t.leaves = t.newNode(nil, t.root.claim), 1
	t.builtAt, t.life = t.clock, t.life+t.life/2
	for i := range t.seats {
		if s := &t.seats[i]; s.leaf != nil {
			s.leaf = t.root
		}
	}
}

// apply gives a claim to each node under n whose path has all its branches, of which
// the path of n lacks so many, and draws the consequences for the nodes above those.
func (t *Tree) apply(n *node, c exchange.Claim, lacking int, lemmas *[]exchange.Cube) {
	if c.Least <= n.claim.Least {
		return
	}
	if lacking == 0 {
		n.claim = c
	}
	for _, child := range n.children {
		switch b := child.path[len(n.path)]; {
		case slices.Contains(c.Cube, b) && !slices.Contains(n.path, b):
			t.apply(child, c, lacking-1, lemmas)
		case lacking == 0 || !slices.Contains(c.Cube, b.Not()):
			t.apply(child, c, lacking, lemmas)
		}
	}
	if n.children == nil || min(n.children[0].claim.Least, n.children[1].claim.Least) <= n.claim.Least {
		return
	}
	if n.claim = n.resolve(); t.Certifier != nil {
		t.Certifier.NoteClaim(n.claim)
	}
	if n.closed() {
		*lemmas = append(*lemmas, n.claim.Cube)
	}
}

// resolve returns the claim that follows from those of the two children.
func (n *node) resolve() exchange.Claim {
	left, right := n.children[0].claim, n.children[1].claim
	c := exchange.Claim{Least: min(left.Least, right.Least)}
	for _, b := range n.path {
		if (slices.Contains(left.Cube, b) || slices.Contains(right.Cube, b)) && !slices.Contains(c.Cube, b) {
			c.Cube = append(c.Cube, b)
		}
	}
	return c
}

func (n *node) eachLeaf(visit func(*node)) {
	switch {
	case n.closed():
		n.children = nil
	case n.children == nil:
		visit(n)
	default:
		n.children[0].eachLeaf(visit)
		n.children[1].eachLeaf(visit)
	}
}

// Order tells a solver that has reported what to search.
func (t *Tree) Order(solver int) *exchange.Order {
	s := &t.seats[solver]
	if !s.leaf.isOpenLeaf() || !slices.Contains(s.leaf.holders, solver) || t.rivals(s.leaf, solver) > 0 {
		t.move(solver, t.leastCrowded(solver))
	}
	order := &exchange.Order{Leaf: s.leaf.id, Path: s.leaf.path, Least: t.root.claim.Least, Lemmas: s.lemmas}
	s.lemmas = nil
	return order
}

func (t *Tree) move(solver int, to *node) {
	s := &t.seats[solver]
	s.leaf.release(solver)
	s.leaf, to.holders = to, append(to.holders, solver)
}

// rivals counts the other solvers in a leaf, except those that have long been silent.
func (t *Tree) rivals(n *node, solver int) (count int) {
	for _, i := range n.holders {
		if i != solver && t.clock-t.seats[i].heard < leaseTicks*int64(t.active) {
			count++
		}
	}
	return count
}

// leastCrowded returns the open leaf with the fewest rivals, or the root if there is none.
// Of several it takes the nearest to the solver's last, where its clauses are of most use.
func (t *Tree) leastCrowded(solver int) *node {
	last := t.seats[solver].leaf.path
	best, fewest, nearest := t.root, math.MaxInt, 0
	t.root.eachLeaf(func(n *node) {
		shared := 0
		for shared < min(len(last), len(n.path)) && last[shared] == n.path[shared] {
			shared++
		}
		if rivals := t.rivals(n, solver); rivals < fewest || rivals == fewest && shared > nearest {
			best, fewest, nearest = n, rivals, shared
		}
	})
	return best
}
