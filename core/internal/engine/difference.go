package engine

import "iter"

// Difference is Condition ⇒ x + Other + Third ≤ Bound, as the variable x sees it. Precedences
// have this form. An edge has no third variable, and gives One in its place.
type Difference struct {
	Condition    Lit
	Other, Third Var
	Bound        int64
}

// Differences yields the edges of x, and both ways round its rows of three unit terms.
func (s *Loader) Differences(x Var) iter.Seq[Difference] {
	return func(yield func(Difference) bool) {
		l := s.listeners.at(int(s.slots[x].listeners))
		for _, a := range l.arcs {
			if !yield(Difference{a.condition, a.other, One, int64(a.bound) + 1}) {
				return
			}
		}
		for _, w := range l.wakes {
			if w.how != wakeRow {
				continue
			}
			r, condition := s.rows.at(int(w.target)), s.states[w.target].condition
			y, z, ok := r.besides(x)
			if ok && (!yield(Difference{condition, y, z, r.bound}) || !yield(Difference{condition, z, y, r.bound})) {
				return
			}
		}
	}
}

// besides returns the other variables of a row of three unit terms, if x is one.
func (r *row) besides(x Var) (y, z Var, ok bool) {
	t := r.terms
	if len(t) != 3 || t[0].coef != 1 || t[1].coef != 1 || t[2].coef != 1 {
		return 0, 0, false
	}
	for i := range t {
		if t[i].x == x {
			return t[(i+1)%3].x, t[(i+2)%3].x, true
		}
	}
	return 0, 0, false
}

// Entails reports whether q is p, or a binary clause makes it follow from p. The store is not yet shared.
func (s *Loader) Entails(p, q Lit) bool {
	for _, w := range s.watches.of(q.Not()) {
		if w.clause < firstClause && w.blocker == p.Not() {
			return true
		}
	}
	return p == q
}
