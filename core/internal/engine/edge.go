package engine

import (
	"iter"
	"math"
)

// edge is condition ⇒ x + y ≤ bound. Such rows are the precedences of
// scheduling, and so common that an event pushes along them with no queue.
type edge struct {
	x, y      Var
	condition Lit
	bound     int32
}

type edgeID int32

// arc is an edge as one of its variables sees it.
type arc struct {
	other     Var
	condition Lit
	bound     int32
	id        edgeID
}

// AddInequality is AddRow, at the root, for a row that is never deleted.
func (s *Loader) AddInequality(condition Lit, terms []Term, bound int64) {
	if len(terms) != 2 || terms[0].Coef != 1 || terms[1].Coef != 1 || bound < math.MinInt32 || bound > math.MaxInt32 {
		s.AddRow(condition, terms, bound)
		return
	}
	s.mustFit(s.edges.len()+1, "precedences")
	id, e := edgeID(s.edges.len()), edge{terms[0].Var, terms[1].Var, condition, int32(bound)}
	s.edges.add(e)
	for i, t := range terms {
		l := s.listenersOf(t.Var)
		l.arcs = append(l.arcs, arc{terms[1-i].Var, condition, e.bound, id})
	}
	if condition != True {
		l := s.listenersOf(Var(condition))
		l.wakes = append(l.wakes, wake{int32(id), wakeEdge})
	}
	if s.IsTrue(condition) {
		s.store().enforceEdge(id)
	} else if s.min[e.x]+s.min[e.y] > bound {
		s.Assign(condition.Not(), reason(ByEdge, id))
	}
}

// followArcs pushes along the edges of a variable whose lower bound is least.
func (s *Store) followArcs(arcs []arc, least int64) bool {
	truth, bounds := s.truth, s.min
	s.Counters.Propagations += int64(len(arcs))
	for i := range arcs {
		a := &arcs[i]
		most := int64(a.bound) - least
		if state := truth[a.condition]; state > 0 {
			if -most > bounds[a.other^1] && !s.raise(a.other^1, -most, reason(ByEdge, a.id)) {
				return false
			}
		} else if state == 0 && bounds[a.other] > most {
			s.assign(a.condition.Not(), reason(ByEdge, a.id))
		}
	}
	return true
}

// enforceEdge pushes both ends of an edge whose condition holds.
func (s *Store) enforceEdge(id edgeID) bool {
	e, why := s.edges.at(int(id)), reason(ByEdge, id)
	return s.Lower(e.y, int64(e.bound)-s.min[e.x], why) && s.Lower(e.x, int64(e.bound)-s.min[e.y], why)
}

// terms returns the edge as the terms of a row.
func (e *edge) terms() [2]rowTerm { return [2]rowTerm{{coef: 1, x: e.x}, {coef: 1, x: e.y}} }

// Edge is Condition ⇒ X + Y ≤ Bound.
type Edge struct {
	X, Y      Var
	Condition Lit
	Bound     int64
}

// Edges yields the inequalities that have this form.
func (s *Analysis) Edges() iter.Seq[Edge] {
	return func(yield func(Edge) bool) {
		for id := range s.edges.len() {
			if e := s.edges.at(id); !yield(Edge{e.x, e.y, e.condition, int64(e.bound)}) {
				return
			}
		}
	}
}
