package load

import (
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/tracing"
)

// The work that probing may do: some in any case, and more for each fact it finds.
const (
	probeTicks    = 200_000
	ticksPerFact  = 20_000
	maxProbeTicks = 20_000_000
)

// probe tries both values of each Boolean. If one fails the other holds, and so
// does whatever follows from both.
func (l *loader) probe() {
	start, budget := l.Counters.Ticks, int64(probeTicks)
	first := make([]engine.Atom, 0, 64)
	for x := engine.Var(0); x < l.End() && l.Counters.Ticks-start < budget && !l.stopped(); x += 2 {
		if !l.IsBool(x) || l.Fixed(x) {
			continue
		}
		first = l.probeBoolean(l.Atom(engine.Lit(x)), first[:0])
		for _, fact := range first {
			l.Push(fact, engine.Given)
		}
		if len(first) > 0 {
			budget = min(budget+ticksPerFact, maxProbeTicks)
			l.settle()
		}
	}
}

// probeBoolean appends the facts that trying a and its negation gives.
func (l *loader) probeBoolean(a engine.Atom, facts []engine.Atom) []engine.Atom {
	defer l.store.Backtrack(0)
	if l.store.Decide(a); l.store.Propagate() == engine.Failed {
		return append(facts, a.Not())
	}
	for _, e := range l.store.EventsAbove(0) {
		facts = append(facts, e.Atom())
	}
	l.store.Backtrack(0)
	if l.store.Decide(a.Not()); l.store.Propagate() == engine.Failed {
		return append(facts[:0], a)
	}
	common := facts[:0]
	for _, f := range facts {
		if f.Min = min(f.Min, l.Min(f.Var)); f.Min > l.RootMin(f.Var) {
			if log := tracing.Of(l.store.Analysis()); log != nil {
				log.Forbid(a, f.Not())
			}
			common = append(common, f)
		}
	}
	return common
}
