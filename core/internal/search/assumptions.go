package search

import "example.com/portfolio/core/internal/engine"

// assumptions are the decisions that come before all others.
type assumptions struct {
	atoms   []engine.Atom
	next    engine.Cell // the first that may not hold yet
	arePath bool        // to a leaf of the shared tree
}

func (s *solver) Assume(atoms ...engine.Atom) {
	s.Backtrack(0)
	s.assumptions.atoms = append(s.assumptions.atoms[:0], atoms...)
	s.store.Set(s.assumptions.next, 0)
	s.unsettled = true
}

func (s *solver) Reassume(atoms []engine.Atom) {
	store, old, kept := s.store, s.assumptions.atoms, engine.Level(0)
	for i := 0; i < min(len(old), len(atoms)) && old[i] == atoms[i] && kept < store.Level(); i++ {
		if made := store.EventsAbove(kept); len(made) > 0 && made[0].Atom() == atoms[i] {
			kept++
		}
	}
	s.Backtrack(kept)
	s.assumptions.atoms = append(old[:0], atoms...)
	store.Set(s.assumptions.next, 0)
	s.unsettled = true
}

func (s *solver) Extend() bool { return s.hooks.extend() }

func (s *solver) Propose() (engine.Atom, bool) {
	s.free.rewind(s.store.Level())
	return s.free.next()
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
