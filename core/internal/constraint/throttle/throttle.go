// Package throttle lets a redundant propagator run less often while it finds
// nothing. Only a propagator whose constraint is also enforced by others may use it.
package throttle

import "example.com/portfolio/core/internal/engine"

// Throttle decides which calls of a propagator are worth their cost. It counts
// calls, never time, so search stays deterministic.
type Throttle struct {
	enabled bool
	debt    int // grows with each fruitless run, and shrinks with each useful one
	pause   int // calls still to skip
	weight  int // lengthens the pauses
}

const (
	debtPerSkip = 16
	maxDebt     = 128 * debtPerSkip
)

// New returns a throttle, which lets every call through unless it is enabled.
func New(enabled bool) Throttle { return Throttle{enabled: enabled, weight: 1} }

// Heavier returns a throttle with longer pauses, for a propagator whose runs cost more.
func (t Throttle) Heavier(factor int) Throttle {
	t.weight *= factor
	return t
}

// Run calls propagate, or skips it and reports true. The root is never skipped.
func (t *Throttle) Run(s *engine.Propagation, propagate func(*engine.Propagation) bool) bool {
	if !t.enabled || s.Level() == 0 {
		return propagate(s)
	}
	if t.pause > 0 {
		t.pause--
		return true
	}
	before := s.Now()
	ok := propagate(s)
	switch {
	case !ok:
		t.debt /= 2
	case s.Now() > before:
		t.debt -= t.debt / 4
	default:
		t.debt = min(t.debt+1, maxDebt)
		t.pause = t.debt * t.weight / debtPerSkip
	}
	return ok
}
