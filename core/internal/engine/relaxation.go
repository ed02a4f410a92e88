package engine

import "iter"

// Inequalities yields, in q, the constraints that are linear as they stand: rows,
// edges, clauses of Booleans, and the sums that tie a variable to its value literals.
func (s *Store) Inequalities(q *Inequality) iter.Seq[*Inequality] {
	return func(yield func(*Inequality) bool) {
		more := true
		emit := func() {
			more = more && yield(q)
			s.Spend(len(q.Terms) + 2)
			q.Reset()
		}
		q.Reset()
		for id := 0; more && id < len(s.rows); id++ {
			q.setRow(s.slacks[id].condition, s.rows[id].terms, s.rows[id].bound)
			emit()
		}
		for id := 0; more && id < len(s.edges); id++ {
			e := &s.edges[id]
			terms := e.terms()
			q.setRow(e.condition, terms[:], int64(e.bound))
			emit()
		}
		for x := Var(0); more && x < s.End(); x++ {
			if s.Kind(x) == Integer {
				s.emitValueSums(q, x, emit)
			} else if s.IsBool(x) {
				s.emitClauses(q, Lit(x), emit)
			}
		}
	}
}

// emitValueSums gives one half of Σ pₖ = 1 and of Σ k·pₖ = x; −x gives the other.
func (s *Store) emitValueSums(q *Inequality, x Var, emit func()) {
	lo, hi := s.RootMin(x), s.RootMax(x)
	if len(s.ladderOf(x).rungs) > longLadder || hi-lo > 1<<40 || lo == hi {
		return
	}
	q.Bound = 1 - 2*int64(x&1)
	if complete := s.addValues(q, x, lo, hi, q.Bound, 0); len(q.Terms) > 1 && (complete || !x.IsNeg()) {
		emit()
	}
	q.Reset()
	q.Bound = -lo
	if s.addValues(q, x, lo, hi, 0, 1); len(q.Terms) > 0 {
		q.Add(-1, x)
		emit()
	}
	q.Reset()
}

// emitClauses gives the lasting clauses of Booleans in which l is the lesser watch.
func (s *Store) emitClauses(q *Inequality, l Lit, emit func()) {
nextWatch:
	for _, w := range s.watches[l.Not()] {
		lits := []Lit{l, w.blocker}
		if w.clause >= firstClause {
			if lits = s.literals(w.clause); *s.flags(w.clause)&flagDeletable != 0 {
				continue
			}
		}
		for _, other := range lits {
			if !s.IsBool(Var(other)) {
				continue nextWatch
			}
		}
		if l == min(lits[0], lits[1]) {
			q.setClause(lits...)
			emit()
		}
	}
}
