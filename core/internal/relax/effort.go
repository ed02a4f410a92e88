package relax

import (
	"math"

	"example.com/portfolio/core/internal/effort"
)

// merit is what the relaxation has done for the search, which decides how much work it gets.
type merit struct {
	// The lower bound of the objective before any search, and from the relaxation.
	plainBound, relaxedBound float64
	knowsBound               bool    // the relaxation has been solved at the root, or there is no objective
	yield                    float64 // the recent share of the relaxation's solutions that gave a row
	solvedAt                 int64   // the ticks of the relaxation at the latest solution of the model
}

func (rx *Relaxation) openAccount() {
	s := rx.s
	// The relaxation of a large model waits until the search has earned its making.
	const ticksToCopy, ticksToScan, entriesPerConstraint = 100, 4, 4
	size := int64(s.NumClauses()+s.NumRows()) + int64(s.End())
	making := min(size, int64(rx.options.RelaxEntries/entriesPerConstraint))*ticksToCopy + size*ticksToScan
	rx.account = rx.ledger.Open(effort.FirstSpell, max(effort.FirstSpell, making), rx.balance)
	least := float64(s.Min(rx.objective))
	rx.merit = merit{plainBound: least, relaxedBound: least, knowsBound: s.Fixed(rx.objective), yield: fullYield}
}

// balance returns what the relaxation has earned by the recent work, less its own part in that.
func (rx *Relaxation) balance(recent effort.Work) int64 {
	share := float64(rx.options.RelaxEffort) / 100
	if !rx.merit.knowsBound {
		share *= 4 // only its bound tells what it is worth
	}
	share += rx.earnedShare()
	return int64(share*float64(recent.Plain+recent.Rows)) - recent.Relaxation
}

// earnedShare returns the ticks that the relaxation earns for each of the search.
// They grow steeply with the part of the gap that it closes: half earns a third, and
// nine tenths earn six. A good bound is no use to the search unless it also prunes.
func (rx *Relaxation) earnedShare() float64 {
	closed := rx.gapClosed()
	return 10 * closed * closed * closed * closed * closed * min(1, rx.merit.yield/fullYield)
}

const fullYield = 0.25

func (e *merit) noteYield(learned bool) {
	const memory = 64
	if e.yield -= float64(e.yield / memory); learned {
		e.yield += 1.0 / memory
	}
}

// NoteSolution is called when the store holds a solution. If the relaxation has led
// to one that closes a twentieth of the gap, it has all its work since the last back.
func (rx *Relaxation) NoteSolution() {
	e, s := &rx.merit, rx.s
	if rx.guides() && e.solvedAt > 0 {
		best := float64(s.RootMax(rx.objective)) + 1
		gain := (best - float64(s.Min(rx.objective))) / max(1, best-float64(s.RootMin(rx.objective)))
		rx.account.Pay(int64(min(1, 20*gain) * float64(s.Counters.RelaxationTicks-e.solvedAt)))
	}
	e.solvedAt = s.Counters.RelaxationTicks + 1
}

// gapClosed returns how far the bound of the relaxation has come from that of
// propagation towards the best solution, from 0 to 1.
func (rx *Relaxation) gapClosed() float64 {
	e := &rx.merit
	lo, hi := float64(rx.s.RootMin(rx.objective)), float64(rx.s.RootMax(rx.objective))
	// What the search has proved beyond the relaxation counts against it.
	// Past 2^53 the gap can round to 0, and machines turn NaN into different integers.
	closed := (math.Ceil(e.relaxedBound-tolerance) - e.plainBound - max(0, lo-1-e.relaxedBound)) / max(1, hi+1-e.plainBound)
	return min(max(closed, 0), 1)
}
