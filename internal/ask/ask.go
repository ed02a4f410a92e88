// Package ask builds on an oracle, the search under assumptions: it optimises,
// follows and repairs hints, and measures distances between solutions.
package ask

import (
	"context"
	"math"
	"slices"

	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/model"
)

const (
	// slice is the ticks between looks at the context.
	slice = 1 << 18
	// leapTicks is what a guess gets that asks for more than the least improvement.
	leapTicks = 1 << 22
	// patientConflicts is how many conflicts a question may take whatever its budget,
	// so that one which propagation answers is answered on a model of any size.
	patientConflicts = 20
	// Forever is a deadline that never comes.
	Forever = math.MaxInt64
)

// Asker puts questions to an oracle until its context ends. A deadline is a reading
// of the oracle's ticks.
type Asker struct {
	exchange.Oracle
	Context context.Context
}

func (a Asker) now() int64 { return a.Counters().Ticks }

// After returns the deadline that lies so many ticks ahead.
func (a Asker) After(ticks int64) int64 { return a.now() + min(ticks, Forever-a.now()) }

// Decide asks one question.
func (a Asker) Decide(assumed []model.Bound, deadline int64) exchange.Verdict {
	a.Ask(assumed)
	patience := a.Counters().Failures + patientConflicts
	for a.Context.Err() == nil && (a.now() < deadline || a.Counters().Failures < patience) {
		if verdict := a.Run(slice); verdict != exchange.Undecided {
			return verdict
		}
	}
	return exchange.Undecided
}

// Optimise improves on best, which meets the assumptions, and reports whether the result
// is optimal under them. No solution costs less than floor. The bound on the cost is one
// more assumption, and it leaps ahead while solutions come cheaply.
func (a Asker) Optimise(assumed []model.Bound, aim model.Aim, best *exchange.Solution, floor, deadline int64) (_ *exchange.Solution, optimal bool) {
	assumed = append(slices.Clip(assumed), model.Bound{})
	for stride := uint64(1); aim.Cost(best.Values) > floor; {
		if a.now() >= deadline || a.Context.Err() != nil {
			return best, false
		}
		cost, until := aim.Cost(best.Values), deadline
		if stride = max(min(stride, uint64(cost-floor)/2), 1); stride > 1 {
			until = min(deadline, a.After(leapTicks))
		}
		guess := cost - int64(stride)
		assumed[len(assumed)-1] = aim.Within(guess)
		switch a.Decide(assumed, until) {
		case exchange.Satisfiable:
			best = a.Solution()
			stride = min(2*stride, 1<<61)
		case exchange.Refuted:
			floor = guess + 1
		default:
			stride = 1
		}
	}
	return best, true
}

// Floor returns a cost below which the aim's declared domain has nothing.
func Floor(m *model.Model, aim model.Aim) int64 {
	const widest = 1 << 62 // no value of a solution lies beyond
	domain := m.Domain(aim.Var)
	if aim.Goal == model.Maximize {
		return -min(domain.Max(), widest)
	}
	return max(domain.Min(), -widest)
}
