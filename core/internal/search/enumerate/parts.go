package enumerate

import (
	"slices"

	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/exchange"
)

// A solver keeps a part for so many ticks for each of its variables before it gives some
// away, so that no crumb is passed round for longer than it would take.
const keepTicks = 16

func (e *enumeration) takePart() {
	part, ok := e.peers.TakePart()
	if !ok {
		e.End(exchange.Waiting)
		return
	}
	e.owns, e.dealt = true, e.Store.Counters.Ticks
	e.Store.Counters.Parts++
	for _, a := range e.AtomsOf(part) {
		e.push(a, false)
	}
}

// givePart hands over the largest side that is pending, which is the first, and reports whether it
// did. The solver stays where its search has led it, so peers never delay its next solution.
func (e *enumeration) givePart() bool {
	now := e.Store.Counters.Ticks
	if now-e.dealt < keepTicks*int64(len(e.Program.Variables)) || !slices.Contains(e.pending, true) && !e.fork() {
		return false
	}
	e.dealt = now
	i := slices.Index(e.pending, true)
	gift := e.Assumption(i).Not()
	if middle := e.middle(i); middle.Min > gift.Min {
		gift = middle
		e.splice(i, i, gift.Not())
	} else {
		e.pending[i] = false
	}
	part := make(exchange.Cube, i+1)
	e.Store.Spend(4 * len(e.pending))
	for j := range i {
		part[j], _ = e.BranchOf(e.Assumption(j))
	}
	part[i], _ = e.BranchOf(gift)
	e.peers.GivePart(part)
	return true
}

// middle returns the upper half of the values that the other side of the i-th assumption has.
// A search that tries one value after another would otherwise give away all but one.
func (e *enumeration) middle(i int) engine.Atom {
	a := e.Assumption(i).Not()
	store, most := e.Store, e.Store.Max(a.Var)
	if store.Holds(a.Not()) {
		most = store.MaxAt(a.Var, max(store.TimeOf(a.Not()), 1))
	}
	// The store need not show the halves that are gone, and the same one would be given for ever.
	for j := range i {
		if earlier := e.Assumption(j); earlier.Var == a.Var.Neg() {
			most = min(most, -earlier.Min)
		}
	}
	return engine.AtLeast(a.Var, a.Min+max(most-a.Min+1, 0)/2)
}

// fork makes a side pending: that of the first decision, or else half the values of an output.
func (e *enumeration) fork() bool {
	store := e.Store
	level, ok := e.AssumedLevel()
	if !ok {
		return false
	}
	if level < store.Level() && e.concernsOutput(store.Decision(level+1)) {
		e.push(store.Decision(level+1), true)
		return true
	}
	if level == store.Level() && !e.sawNoDecision {
		e.sawNoDecision = true // one is likely by the next step
		return false
	}
	e.sawNoDecision = false
	store.Spend(len(e.Program.Outputs))
	for _, x := range e.Program.Outputs {
		if lo, hi := store.MinAt(x, store.LevelEnd(level)), store.MaxAt(x, store.LevelEnd(level)); lo < hi {
			e.Backtrack(level)
			e.push(engine.AtMost(x, lo+(hi-lo)/2), true)
			return true
		}
	}
	return false
}
