package search

import "example.com/portfolio/core/internal/engine"

// preferences are the decisions that come after the assumptions. Unlike those, one
// that has become false is passed over, so they need not have a solution.
type preferences struct {
	atoms []engine.Atom
	next  engine.Cell // the first that may be open
	ends  int64       // in conflicts
}

func (s *solver) Prefer(atoms []engine.Atom, conflicts int64) {
	s.Backtrack(0)
	p := &s.preferences
	p.atoms, p.ends = append(p.atoms[:0], atoms...), s.store.Counters.Failures+conflicts
	s.store.Set(p.next, 0)
}

// decidePreference reports whether there was one to decide.
func (s *solver) decidePreference() bool {
	store, p := s.store, &s.preferences
	if len(p.atoms) == 0 || store.Counters.Failures >= p.ends {
		return false
	}
	first := int(store.Get(p.next))
	i := first
	for i < len(p.atoms) && (store.Holds(p.atoms[i]) || store.Holds(p.atoms[i].Not())) {
		i++
	}
	store.Spend((i - first) >> 2)
	store.Set(p.next, int64(i))
	if i == len(p.atoms) {
		return false
	}
	s.free.rewind(store.Level())
	s.decide(p.atoms[i])
	return true
}
