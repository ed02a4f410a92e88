package search

import (
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/options"
)

// method steers the search by assumptions. Those are decisions, never facts, so
// all that the solver learns under them holds for its peers too, and only a
// conflict at the root ends the search.
type method interface {
	// step is called at a fixpoint after each backtrack, before any decision. It
	// reports whether it changed the store.
	step() bool
	// refuted is called at a fixpoint when the i-th assumption is false, given
	// those before it. The method must change the assumptions, skip this one, or
	// end the search.
	refuted(i int)
	// improved is called after the solver has bounded the cost by a new best
	// solution. The store is at the root, and has not yet propagated.
	improved(previous *exchange.Solution, own bool)
}

func newMethod(s *solver) method {
	switch {
	case s.program.request.Enumerate:
		return newEnumeration(s)
	case !s.program.Optimises():
	case s.opts.Method == options.Neighbourhoods:
		return newLNS(s)
	case s.opts.Method == options.CoreGuided:
		return newCoreGuided(s)
	case s.opts.Method == options.Bisection:
		return newBisection(s)
	}
	return &descent{solver: s}
}

// assumptions are the decisions that come before all others.
type assumptions struct {
	atoms []engine.Atom
	next  engine.Cell // the first that may not hold yet
}

// setAssumptions goes back to the root, and replaces the assumptions by a copy of atoms.
func (s *solver) setAssumptions(atoms ...engine.Atom) {
	s.backtrack(0)
	s.assumptions.atoms = append(s.assumptions.atoms[:0], atoms...)
	s.store.Set(s.assumptions.next, 0)
	s.unsettled = true
}

// assume acts on the first assumption that does not hold, and reports whether there was one.
func (s *solver) assume() bool {
	store, all := s.store, &s.assumptions
	for i := int(store.Get(all.next)); i < len(all.atoms); i++ {
		a := all.atoms[i]
		if store.Holds(a) {
			continue
		}
		store.Set(all.next, int64(i))
		if store.Holds(a.Not()) {
			s.method.refuted(i)
		} else {
			s.free.rewind(store.Level())
			s.decide(a)
		}
		return true
	}
	store.Set(all.next, int64(len(all.atoms)))
	return false
}
