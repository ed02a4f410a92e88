package lns

import (
	"math"
	"slices"

	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/search"
)

// rounding searches among the roundings of the relaxation's solution (Berthold, "RENS",
// 2014). No solution need lie there, so its atoms are preferences and not a kept part.
type rounding struct {
	due      int64 // in ticks
	failures int64 // in a row
	atoms    []engine.Atom
}

// roundingEffort is the conflicts that a rounding gets, in percent of the usual.
const roundingEffort = 800

func (r *rounding) isDue(s search.Setting) bool {
	relaxation := s.Relaxation()
	return s.Options.LNSRelaxation && relaxation != nil && relaxation.RootSolutions() > 0 && s.Store.Counters.Ticks >= r.due
}

// box returns the atoms that keep each variable between the integers next to its value.
// Lower bounds come first, since what a solution takes says more than what it leaves.
func (r *rounding) box(s search.Setting) []engine.Atom {
	const tolerance, far = 1e-6, 1 << 53
	r.atoms = r.atoms[:0]
	xs := s.Program.Variables[:len(s.Program.Variables)-1] // all but the cost
	first := s.Random.IntN(len(xs) + 1)
	for _, sign := range [...]engine.Var{0, 1} {
		for _, x := range slices.Concat(xs[first:], xs[:first]) {
			if v, ok := s.Relaxation().RootValue(x ^ sign); ok && math.Abs(v) < far {
				r.atoms = append(r.atoms, engine.AtLeast(x^sign, int64(math.Floor(v+tolerance))))
			}
		}
	}
	s.Store.Spend(2 * len(xs))
	return r.atoms
}

// note takes the result of a search, and puts the next off for longer after each failure.
func (r *rounding) note(succeeded bool, started, now int64) {
	if r.failures++; succeeded {
		r.failures = 0
	}
	r.due = now + (now-started+1)<<min(2+r.failures, 10)
}
