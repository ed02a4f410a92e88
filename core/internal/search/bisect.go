package search

import "example.com/portfolio/internal/exchange"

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
}

func newBisection(s *solver) *bisection {
	return &bisection{solver: s, budget: int64(s.opts.ProbeConflicts)}
}

func (b *bisection) improved(_ *exchange.Solution, own bool) {
	if own {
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

func (b *bisection) step() bool {
	conflicts, cost := b.store.Counters.Failures, b.program.Cost
	switch {
	case b.best == nil || b.guessing && conflicts < b.ends:
		return false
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
