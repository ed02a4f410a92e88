package engine

// Tracer hears of the clauses that a store comes to hold, so that a proof can be made of them.
// Each follows by propagation from those that it and its peers held at the time.
type Tracer interface {
	// Attached and Deleted are told of the clauses of two literals or more.
	Attached(lits []Lit)
	Deleted(lits []Lit)
	// Asserted is told of each fact that was Given, before anything can rest on it.
	Asserted(fact Atom)
}

// TraceFacts tells the tracer of the facts that have been Given since it last heard.
func (s *Store) TraceFacts() {
	if len(s.levels) > 0 {
		return
	}
	for ; s.traced+1 < s.Now(); s.traced++ {
		if e := &s.trail[s.traced+1]; e.Reason == Given {
			s.Tracer.Asserted(e.Atom())
		}
	}
	if s.infeasible && s.conflict.Reason == Given {
		s.Tracer.Asserted(s.conflict.Push)
	}
}

// Index returns the number of the row, the edge or the learned row that r names.
func (r Reason) Index() int { return int(r.source()) }
