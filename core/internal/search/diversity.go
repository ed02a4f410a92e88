package search

import (
	"slices"

	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/options"
)

// diversify sets the first order and phases, by which workers start far from each other.
func (f *freeSearch) diversify() {
	s := f.store
	if f.opts.FirstOrder != options.InputOrder {
		f.variables = slices.Clone(f.variables)
		// Enumeration needs the outputs first, and the cost follows from the rest.
		free := f.variables[len(f.program.Outputs) : len(f.variables)-1]
		if s.Spend(len(free)); f.opts.FirstOrder == options.RandomOrder {
			f.rng.Shuffle(len(free), func(i, j int) { free[i], free[j] = free[j], free[i] })
		} else {
			slices.Reverse(free)
		}
	}
	if f.opts.FirstPhase == options.CheapestPhase || len(f.program.Hints) > 0 {
		return
	}
	s.Spend(len(f.variables))
	for _, x := range f.variables {
		switch least, most := s.Min(x), s.Max(x); {
		case least <= -farValue || most >= farValue:
		case f.opts.FirstPhase == options.GreatestPhase:
			f.saved.set(x, most)
		default:
			f.saved.set(x, least+f.rng.Int64N(most-least+1))
		}
	}
}

// takeTarget returns the decision that gives an open variable its target at once, if this
// worker branches on values and the target is still there.
func (f *freeSearch) takeTarget(x engine.Var) (engine.Atom, bool) {
	const mostValues = 256
	if s := f.store; f.opts.BranchOn == options.OnValues && x < f.program.End && s.RootMax(x)-s.RootMin(x) < mostValues {
		if v := f.target(x); s.Has(x, v) {
			return f.takes(x, v), true
		}
	}
	return engine.Never, false
}
