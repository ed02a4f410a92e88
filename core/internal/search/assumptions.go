package search

import "example.com/portfolio/core/internal/engine"

// assumptions are the decisions that come before all others.
type assumptions struct {
	atoms []engine.Atom
	next  engine.Cell // the first that may not hold yet
}

func (s *solver) Assume(atoms ...engine.Atom) {
	s.Backtrack(0)
	s.assumptions.atoms = append(s.assumptions.atoms[:0], atoms...)
	s.store.Set(s.assumptions.next, 0)
	s.unsettled = true
}

func (s *solver) Assumption(i int) engine.Atom { return s.assumptions.atoms[i] }

func (s *solver) AddAssumption(a engine.Atom) { s.assumptions.atoms = append(s.assumptions.atoms, a) }

func (s *solver) ReplaceAssumption(i int, a engine.Atom) {
	s.assumptions.atoms[i] = a
	s.store.Set(s.assumptions.next, 0)
	s.unsettled = true
}

func (s *solver) DecideAssumption() bool {
	store, all := s.store, &s.assumptions
	for i := int(store.Get(all.next)); i < len(all.atoms); i++ {
		a := all.atoms[i]
		if store.Holds(a) {
			continue
		}
		store.Set(all.next, int64(i))
		if store.Holds(a.Not()) {
			s.method.Refuted(i)
		} else {
			s.free.rewind(store.Level())
			s.decide(a)
		}
		return true
	}
	store.Set(all.next, int64(len(all.atoms)))
	return false
}

func (s *solver) DecideTogether(atoms []engine.Atom) {
	s.free.rewind(s.store.Level())
	s.store.DecideTogether(atoms)
}
