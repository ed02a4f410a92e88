// Package tree searches the leaves of a tree that several solvers share.
package tree

import (
	"math"
	"slices"

	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/search"
	"example.com/portfolio/core/internal/search/descent"
	"example.com/portfolio/core/internal/tracing"
	"example.com/portfolio/internal/exchange"
)

// climber assumes the path to its leaf. It reports the branches that it needed to refute the leaf or
// to bound its cost, and proposes to split a leaf that resists. It never waits for an order:
// until one comes, it searches what is left of the path.
type climber struct {
	search.Method // a descent, which leaps where solutions gain little
	search.Setting
	tree exchange.TreeLink

	leaf     exchange.LeafID // or 0, if the assumptions are no leaf's
	path     exchange.Cube   // as far as it is assumed
	least    int64           // the cost that has been claimed for the path
	entered  int64           // the conflicts when the leaf was entered
	patience int64           // the conflicts in it before the next proposal, which costs a restart
	spoke    int64           // the ticks at the last report
	joined   bool
}

// New returns the method.
func New(s search.Setting, tree exchange.TreeLink) search.Method {
	below := s
	below.Controls = belowPath{s.Controls}
	return &climber{Method: descent.New(below), Setting: s, tree: tree}
}

// belowPath turns a method's assumptions into preferences, which come after the path and enter no claim.
type belowPath struct{ search.Controls }

func (b belowPath) Assume(atoms ...engine.Atom) { b.Prefer(atoms, math.MaxInt32) }

func (c *climber) Step() bool {
	if order := c.tree.Order(); order != nil && c.obey(order) || c.Method.Step() {
		return true
	}
	counters := &c.Store.Counters
	if c.joined && counters.Ticks < c.spoke+int64(c.Options.TreeReport) {
		return false
	}
	level, inLeaf := c.AssumedLevel()
	if !inLeaf {
		return false
	}
	var r exchange.Report
	if c.leaf != 0 && counters.Failures-c.entered >= c.patience {
		if c.Store.Level() > level {
			c.Backtrack(level)
			return true
		}
		c.patience = (counters.Failures-c.entered)*5/4 + 1
		if split, ok := c.chooseSplit(); ok {
			r.Leaf, r.Split = c.leaf, split
		}
	}
	if c.Program.Optimises() {
		r.Claims = c.boundCost(level)
	}
	c.report(r)
	return true
}

func (c *climber) report(r exchange.Report) {
	now := c.Store.Counters.Ticks
	r.Ticks, c.spoke, c.joined = now-c.spoke, now, true
	c.tree.Report(r)
}

// obey reports whether the order has changed the store.
func (c *climber) obey(order *exchange.Order) bool {
	if order.Least == exchange.Closed {
		c.End(exchange.Exhausted)
		return true
	}
	if c.Program.Optimises() && order.Least > c.Link.ProvenBound() {
		c.Link.ProveBound(order.Least)
	}
	for _, lemma := range order.Lemmas {
		c.Forbid(c.AtomsOf(lemma))
	}
	if order.Leaf == c.leaf {
		return len(order.Lemmas) > 0
	}
	c.AssumePath(order.Path)
	c.leaf, c.path, c.least, c.entered = order.Leaf, order.Path, math.MinInt64, c.Store.Counters.Failures
	c.patience = int64(c.Options.TreeConflicts)
	c.Store.Counters.TreeLeaves++
	return true
}

// boundCost claims the cost that holds from the given level, which is the leaf's, if it is news.
func (c *climber) boundCost(level engine.Level) []exchange.Claim {
	cost := c.Program.Cost
	bound := engine.AtLeast(cost.Var, c.Store.MinAt(cost.Var, c.Store.LevelEnd(level)))
	least := cost.At(bound.Min)
	if least <= max(c.least, c.Link.ProvenBound()) {
		return nil
	}
	c.least = least
	return c.claim(c.branchesBehind(bound), least)
}

// claim is called while the store still holds all that the claim rests on.
func (c *climber) claim(cube exchange.Cube, least int64) []exchange.Claim {
	claim := exchange.Claim{Cube: cube, Least: least}
	if log := tracing.Of(c.Store.Analysis()); log != nil {
		search.TraceClaim(log, c.Program, claim)
	}
	return []exchange.Claim{claim}
}

// branchesBehind returns the branches of the path that imply a, which the assumptions have made true.
func (c *climber) branchesBehind(a engine.Atom) (cube exchange.Cube) {
	for _, culprit := range c.Store.Culprits(nil, a) {
		i := 0
		for c.Assumption(i).Var != culprit.Var || c.Assumption(i).Min < culprit.Min {
			i++
		}
		if !slices.Contains(cube, c.path[i]) {
			cube = append(cube, c.path[i])
		}
	}
	return cube
}

func (c *climber) Refuted(i int) {
	closed := append(c.branchesBehind(c.Assumption(i).Not()), c.path[i])
	c.Store.Counters.TreeClosed++
	c.Retract(i)
	c.leaf, c.path, c.least = 0, c.path[:i], math.MinInt64
	c.Forbid(c.AtomsOf(closed))
	c.report(exchange.Report{Claims: c.claim(closed, exchange.Closed)})
}

// chooseSplit takes the decision that the search would make first in the leaf. Looking ahead on
// the most active atoms, or counting their conflicts for longer, splits no better.
func (c *climber) chooseSplit() (exchange.Branch, bool) {
	if a, open := c.Propose(); open {
		return c.BranchOf(a)
	}
	return exchange.Branch{}, false
}
