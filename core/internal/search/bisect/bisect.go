// Package bisect optimises by guessing the objective.
package bisect

import (
	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/search"
	"example.com/portfolio/internal/exchange"
)

// bisection assumes a cost between the proven bound and the incumbent. A solution
// or a refutation shrinks the gap. A guess that brings neither within its budget
// gives way to one nearer an end, where both are easier: the incumbent in one
// sweep, and the bound in the next. Each sweep has a greater budget.
type bisection struct {
	search.Passive
	search.Setting
	failures int  // guesses of this sweep that were given up
	upwards  bool // this sweep aims at the bound
	budget   int64
	ends     int64 // in conflicts
	guessing bool
	height   int64 // of the last guess above the bound, before the first solution
}

// New returns the method.
func New(s search.Setting) search.Method {
	return &bisection{Setting: s, budget: int64(s.Options.ProbeConflicts)}
}

func (b *bisection) Improved(previous *exchange.Solution, own bool) {
	if own || previous == nil {
		b.succeed()
	}
}

func (b *bisection) Refuted(int) { b.succeed() }

func (b *bisection) succeed() {
	b.Assume()
	b.guessing, b.failures = false, max(b.failures-1, 0)
}

// distance returns how far the guess lies from its end of the gap.
func (b *bisection) distance() int64 {
	return (b.Incumbent().Cost - 1 - b.Program.Cost.Min(b.Store)) >> (1 + 2*b.failures)
}

// scatter returns between a half and three halves of n, so that copies guess differently.
func (b *bisection) scatter(n int64) int64 { return n - n/2 + b.Random.Int64N(max(n/2, 0)*2+1) }

// climb guesses while there is no solution to bisect towards: just above the bound,
// where propagation is strongest, and higher after each guess that did not find one.
func (b *bisection) climb() {
	cost := b.Program.Cost
	least := cost.Min(b.Store)
	if b.guessing {
		b.budget += b.budget/8 + 1
	}
	if b.height = arith.SatAdd(b.height, b.scatter(b.height/2)+1); b.height > cost.Max(b.Store)-least {
		b.height = 1
	}
	b.Assume(cost.AtMost(least + b.height - 1))
	b.guessing, b.ends = true, b.Store.Counters.Failures+b.budget
}

func (b *bisection) Step() bool {
	conflicts, cost := b.Store.Counters.Failures, b.Program.Cost
	switch {
	case b.guessing && conflicts < b.ends:
		return false
	case b.Incumbent() == nil:
		b.climb()
		return true
	case b.guessing:
		b.Assume()
		b.guessing = false
		if b.failures++; b.distance() == 0 {
			b.failures, b.upwards, b.budget = 0, !b.upwards, b.budget+b.budget/4+1
		}
		return true
	}
	distance := b.scatter(b.distance())
	guess := b.Incumbent().Cost - 1 - distance
	if b.upwards {
		guess = cost.Min(b.Store) + distance
	}
	b.Assume(cost.AtMost(guess))
	b.guessing, b.ends = true, conflicts+b.budget
	return true
}
