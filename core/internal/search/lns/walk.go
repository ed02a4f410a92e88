package lns

import (
	"math/rand/v2"

	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/internal/exchange"
)

// walk is the current solution of a neighbourhood search, and the rule for leaving
// it. Once the incumbent has stood for a while, some rounds accept a solution that
// is only different, within a margin of the incumbent (Dueck, "New optimization
// heuristics", 1993). The margin rises and falls, in units of a recent gain.
type walk struct {
	solution []int64
	cost     int64

	record *exchange.Solution // the incumbent at the start of the round
	stale  int64              // rounds since that changed
	gain   int64              // a moving average of small falls of the cost
}

// margins has the margin of each epoch, in gains.
var margins = [...]int64{0, 1, 0, 2, 1, 0, 4, 2, 1, 0, 8, 4, 2, 1, 0}

// nextBound starts a round, and returns the greatest cost that it accepts.
func (w *walk) nextBound(best *exchange.Solution, patience int, rng *rand.Rand) int64 {
	if best != w.record {
		w.record, w.stale = best, 0
		w.solution, w.cost = best.Inner, best.Cost
	}
	w.stale++
	if patience == 0 || w.stale < int64(patience) {
		return w.cost - 1
	}
	length := 10 * int64(patience)
	epoch := w.stale / length % int64(len(margins))
	if w.stale%length == 0 && epoch == 0 && w.cost > best.Cost {
		w.solution, w.cost = best.Inner, best.Cost
	}
	if rng.IntN(2) == 0 {
		return w.cost - 1
	}
	return max(w.cost, arith.SatAdd(best.Cost, arith.SatMul(margins[epoch], max(w.gain, 1))))
}

// reward ends a round that began at the given cost, and says what it was worth.
func (w *walk) reward(from, best int64) float64 {
	gain := from - w.cost
	if gain <= 0 {
		return 0
	}
	usual := w.gain
	switch {
	case usual == 0:
		w.gain, usual = gain, gain
	case gain < usual:
		w.gain -= (usual - gain + 3) / 4
	default:
		w.gain += (min(gain-usual, usual) + 4) / 8
	}
	if w.cost > best || best == w.record.Cost {
		return 0.05
	}
	return 1 + min(float64(gain)/float64(usual), 4)
}
