package engine

import (
	"iter"
	"slices"
)

// Relaxer is a propagator that has a linear relaxation.
type Relaxer interface {
	// Relax fills the empty q with each inequality in turn, and calls emit, which
	// empties it again. The store is at the root.
	Relax(s *Domains, q *Inequality, emit func())
}

// Separator is a propagator with too many inequalities to list.
type Separator interface {
	// Separate is Relax for those that the point violates. The store is at any level,
	// and they must hold under the bounds of the root.
	Separate(s *Domains, at Point, q *Inequality, emit func())
}

// Point gives each signed variable a fractional value.
type Point func(Var) float64

// Truth returns how true a Boolean or its negation is, from 0 to 1.
func (at Point) Truth(l Lit) float64 { return at(Var(l)) + float64(l&1) }

// IfViolated returns emit for a q that the point violates; any other is dropped. q has only terms.
func (at Point) IfViolated(q *Inequality, emit func()) func() {
	return func() {
		left := 0.0
		for _, t := range q.Terms {
			left += float64(float64(t.Coef) * at(t.Var))
		}
		if left > float64(q.Bound)+0.01 {
			emit()
		}
		q.Reset()
	}
}

// Relation is a propagator that lists the tuples which its variables may take.
type Relation interface {
	// Tuples returns distinct tuples of the given width, one after another. Each cell
	// is the index in lits of a Boolean that says that its variable takes its value.
	Tuples() (lits []Lit, cells []int32, width int)
}

// Inequalities yields, in q, the linear relaxation of the model: rows, edges, what
// propagators offer, clauses, and the sums that tie a variable to its literals.
// Literals from end on are left out. The store is at the root.
func (s *Analysis) Inequalities(q *Inequality, end Var) iter.Seq[*Inequality] {
	return func(yield func(*Inequality) bool) {
		more := true
		emit := func() {
			s.CheckInequality(q)
			more = more && yield(q)
			s.Spend(len(q.Terms) + 2)
			q.Reset()
		}
		q.Reset()
		for id := 0; more && id < s.rows.len(); id++ {
			q.setRow(s.states[id].condition, s.rows.at(id).terms, s.rows.at(id).bound)
			q.Source = reason(ByRow, RowID(id))
			emit()
		}
		for id := 0; more && id < s.edges.len(); id++ {
			e := s.edges.at(id)
			terms := e.terms()
			q.setRow(e.condition, terms[:], int64(e.bound))
			q.Source = reason(ByEdge, edgeID(id))
			emit()
		}
		for id := 0; more && id < len(s.propagators); id++ {
			if p, ok := s.propagators[id].Propagator.(Relaxer); ok {
				p.Relax(&s.Domains, q, emit)
			}
		}
		for x := Var(0); more && x < end; x++ {
			if s.Kind(x) != Integer {
				s.emitClauses(q, Lit(x), Lit(end), emit)
			} else if lo, hi := s.Min(x), s.Max(x); lo < hi && hi-lo < 1<<40 {
				s.emitValueSums(q, x, emit)
				if !x.IsNeg() {
					s.emitSteps(q, x, Lit(end), emit)
				}
			}
		}
	}
}

// Separators returns the propagators that are.
func (s *Analysis) Separators() []Separator { return propagatorsThatAre[Separator](s) }

// Relations returns the propagators that are.
func (s *Analysis) Relations() []Relation { return propagatorsThatAre[Relation](s) }

func propagatorsThatAre[Role any](s *Analysis) (all []Role) {
	for id := range s.propagators {
		if p, ok := s.propagators[id].Propagator.(Role); ok {
			all = append(all, p)
		}
	}
	return all
}

// Probe decides a, which is open, and gives visit each bound that follows, at its
// strongest. It reports false if a fails. The store is at a fixpoint of the root, before
// and after.
func (s *Analysis) Probe(a Atom, visit func(Event)) bool {
	store := s.store()
	defer store.Backtrack(0)
	if store.Decide(a); store.Propagate() == Failed {
		return false
	}
	for _, e := range store.EventsAbove(0) {
		if e.Min == s.Min(e.Var) {
			visit(e)
		}
	}
	return true
}

// emitValueSums gives one half of Σ pₖ = 1 and of Σ k·pₖ = x; −x gives the other.
func (s *Analysis) emitValueSums(q *Inequality, x Var, emit func()) {
	lo, hi := s.Min(x), s.Max(x)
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

// emitSteps ties x to its bound literals. They cut its domain into parts, of which x
// is in one, and a value literal is true only in its own part.
func (s *Analysis) emitSteps(q *Inequality, x Var, end Lit, emit func()) {
	lo, hi := s.Min(x), s.Max(x)
	starts := append(s.coefs[:0], lo)
	for _, r := range s.ladderOf(x).rungs {
		if r.value > lo && r.value <= hi && r.atLeast != noLiteral && r.atLeast < end && s.slots[r.atLeast].isPinned() {
			starts = append(starts, r.value)
		}
	}
	starts = append(starts, hi+1)
	if s.coefs = starts; len(starts) == 2 {
		return
	}
	for i, from := range starts[:len(starts)-1] {
		s.addValues(q, x, from, starts[i+1]-1, 1, 0)
		q.AddIndicator(1, AtMost(x, from-1))
		q.AddIndicator(1, AtLeast(x, starts[i+1]))
		q.Bound++
		emit()
	}
	q.Add(-1, x)
	q.Bound = -lo
	for i, v := range starts[1 : len(starts)-1] {
		q.AddIndicator(v-starts[i], AtLeast(x, v))
	}
	emit()
	q.Add(1, x)
	q.Bound = hi
	for i, v := range starts[1 : len(starts)-1] {
		q.AddIndicator(starts[i+2]-v, AtMost(x, v-1))
	}
	emit()
}

// emitClauses gives the lasting clauses in which l is the lesser watch.
func (s *Analysis) emitClauses(q *Inequality, l, end Lit, emit func()) {
nextWatch:
	for _, w := range slices.Concat(s.impliedBy(l.Not()), s.watches.of(l.Not())) {
		lits := []Lit{l, w.blocker}
		watched := lits
		if w.clause >= firstClause {
			if lits, watched = s.literals(w.clause), s.watched(w.clause); *s.flags(w.clause)&flagDeletable != 0 {
				continue
			}
		}
		if l != min(watched[0], watched[1]) {
			continue
		}
		for _, other := range lits {
			if other >= end || s.IsTrue(other) {
				continue nextWatch
			}
		}
		for _, other := range lits {
			q.AddIndicator(1, s.Atom(other.Not()))
		}
		q.Bound = int64(len(lits) - 1)
		emit()
	}
}
