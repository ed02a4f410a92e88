package search

import (
	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/internal/exchange"
)

// bisection assumes a cost between the proven bound and the incumbent. A solution
// or a refutation shrinks the gap. A guess that brings neither within its budget
// gives way to one nearer an end, where both are easier: the incumbent in one
// sweep, and the bound in the next. Each sweep has a greater budget.
type bisection struct {
	*solver
	failures int  // guesses of this sweep that were given up
	upwards  bool // this sweep aims at the bound
	budget   int64
	ends     int64 // in conflicts
	guessing bool
	height   int64 // of the last guess above the bound, before the first solution
}

func newBisection(s *solver) *bisection {
	return &bisection{solver: s, budget: int64(s.opts.ProbeConflicts)}
}

func (b *bisection) improved(previous *exchange.Solution, own bool) {
	if own || previous == nil {
		b.succeed()
	}
}

func (b *bisection) refuted(int) { b.succeed() }

func (b *bisection) succeed() {
	b.setAssumptions()
	b.guessing, b.failures = false, max(b.failures-1, 0)
}

// distance returns how far the guess lies from its end of the gap.
func (b *bisection) distance() int64 {
	return (b.best.Cost - 1 - b.program.Cost.Min(b.store)) >> (1 + 2*b.failures)
}

// climb guesses while there is no solution to bisect towards: just above the bound,
// where propagation is strongest, and higher after each guess that did not find one.
func (b *bisection) climb() {
	cost := b.program.Cost
	least := cost.Min(b.store)
	if b.guessing {
		b.budget += b.budget/8 + 1
	}
	if b.height = arith.SatAdd(b.height, b.height/2+1); b.height > cost.Max(b.store)-least {
		b.height = 1
	}
	b.setAssumptions(cost.AtMost(least + b.height - 1))
	b.guessing, b.ends = true, b.store.Counters.Failures+b.budget
}

func (b *bisection) step() bool {
	conflicts, cost := b.store.Counters.Failures, b.program.Cost
	switch {
	case b.guessing && conflicts < b.ends:
		return false
	case b.best == nil:
		b.climb()
		return true
	case b.guessing:
		b.setAssumptions()
		b.guessing = false
		if b.failures++; b.distance() == 0 {
			b.failures, b.upwards, b.budget = 0, !b.upwards, b.budget+b.budget/4+1
		}
		return true
	}
	guess := b.best.Cost - 1 - b.distance()
	if b.upwards {
		guess = cost.Min(b.store) + b.distance()
	}
	b.setAssumptions(cost.AtMost(guess))
	b.guessing, b.ends = true, conflicts+b.budget
	return true
}
