package worker

import (
	"math"

	"go.uber.org/atomic"

	"example.com/portfolio/internal/exchange"
)

// board holds the incumbent and the dual bound of a run. Both only ever
// improve. The zero value holds neither, and it is safe for concurrent use.
type board struct {
	incumbent atomic.Pointer[exchange.Solution]
	dualBound atomic.Uint64 // its distance above math.MinInt64
}

// Incumbent returns the solution of least cost, or nil.
func (b *board) Incumbent() *exchange.Solution { return b.incumbent.Load() }

// Offer makes s the incumbent if it is strictly better, and reports whether it was.
func (b *board) Offer(s *exchange.Solution) bool {
	for {
		old := b.incumbent.Load()
		if old != nil && old.Cost <= s.Cost {
			return false
		}
		if b.incumbent.CompareAndSwap(old, s) {
			return true
		}
	}
}

// DualBound returns a cost below which there is no solution better than the
// incumbent, or math.MinInt64. It may exceed the incumbent's cost.
func (b *board) DualBound() int64 { return int64(b.dualBound.Load()) + math.MinInt64 }

// RaiseDualBound lifts the bound to cost, and reports whether that was news.
func (b *board) RaiseDualBound(cost int64) bool {
	raised := uint64(cost - math.MinInt64)
	for {
		old := b.dualBound.Load()
		if old >= raised {
			return false
		}
		if b.dualBound.CompareAndSwap(old, raised) {
			return true
		}
	}
}
