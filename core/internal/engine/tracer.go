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

// tracedPusher returns the ramp of a learned row that has pushed want, or −1 if there is no tracer. A proof
// propagates one ramp at a time, so the explanation must not count on others of that variable to rise with it.
func (s *Analysis) tracedPusher(ramps []Ramp, want Atom, at Time) int {
	pusher, most := -1, int64(0)
	for i := 0; s.Tracer != nil && i < len(ramps); i++ {
		if r := ramps[i]; r.Var == want.Var.Neg() {
			if rise := r.Coef * (r.Height(1-want.Min) - r.Height(s.MinAt(r.Var, at))); rise > most {
				pusher, most = i, rise
			}
		}
	}
	return pusher
}

// Index returns the number of the row, the edge or the learned row that r names.
func (r Reason) Index() int { return int(r.source()) }
