package engine

// ProbePairs decides a, and then each of the others in turn. It gives refuted the place of each
// that cannot hold with a. The store is at a fixpoint of the root, before and after.
func (s *Analysis) ProbePairs(a Atom, others []Atom, refuted func(int)) {
	store := s.store()
	defer store.Backtrack(0)
	if store.Decide(a); store.Propagate() != Fixpoint {
		return
	}
	for k, b := range others {
		if s.Holds(b.Not()) {
			refuted(k)
		} else if !s.Holds(b) {
			if store.Decide(b); store.Propagate() == Failed {
				refuted(k)
			}
			store.Backtrack(1)
		}
	}
}
