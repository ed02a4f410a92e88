package engine

import (
	"cmp"
	"math"
	"slices"

	"example.com/portfolio/core/internal/arith"
)

// RowID is the index of a row.
type RowID int32

// rowStore holds the rows: condition ⇒ Σ terms ≤ bound.
type rowStore struct {
	rows   layered[row]
	states []rowState
	slacks []rowSlack // of the rows of more than shortRow terms; the others are added up when they run
	slab   []rowTerm  // room for the terms of further rows
	due    fifo[RowID]
}

type row struct {
	terms []rowTerm // by falling reach
	bound int64
	slack slackID
}

type slackID int32

type rowState struct {
	condition Lit
	due       bool
}

type rowTerm struct {
	coef int64
	x    Var
	// reach is coef times the width of x at the root, cut off at MaxUint32. The
	// term cannot be pushed while the slack is that large.
	reach uint32
}

// rowSlack is the part of a long row that each event reads.
type rowSlack struct {
	slack int64 // exact for the events before the head
	reach int64 // of the widest term
}

const shortRow = 3

// summand is a variable's part in the slack of a row.
type summand struct {
	coef  int64
	row   RowID
	slack slackID
}

// NumRows returns the number of rows, edges excluded.
func (s *Analysis) NumRows() int { return s.rows.len() }

// RowFits reports whether no sum that a row's propagation makes can overflow.
func (s *Loader) RowFits(terms []Term, bound int64) bool {
	total := arith.Abs(max(bound, -math.MaxInt64))
	for _, t := range terms {
		size := max(arith.Abs(s.baseMin(t.Var)), arith.Abs(s.baseMin(t.Var.Neg())), 1)
		total = arith.SatAdd(total, arith.SatMul(t.Coef, size))
	}
	return total <= MaxValue
}

// AddRow adds condition ⇒ Σ terms ≤ bound, which propagates at the next
// Propagate. The row passes RowFits, its coefficients are positive, and the
// condition is True or a Boolean. No variable occurs twice, under either sign.
func (s *Loader) AddRow(condition Lit, terms []Term, bound int64) RowID {
	s.mustFit(s.rows.len()+1, "rows")
	id := RowID(s.rows.len())
	stored := s.storeTerms(terms)
	state, summed := rowSlack{slack: bound}, slackID(len(s.slacks))
	for _, t := range stored {
		state.slack -= t.coef * s.MinAt(t.x, s.head)
		state.reach = max(state.reach, s.reach(t.coef, t.x))
		if l := s.listenersOf(t.x); len(stored) > shortRow {
			l.sums = append(l.sums, summand{t.coef, id, summed})
		} else {
			l.wakes = append(l.wakes, wake{int32(id), wakeRow})
		}
	}
	if condition != True {
		l := s.listenersOf(Var(condition))
		l.wakes = append(l.wakes, wake{int32(id), wakeRow})
	}
	s.rows.add(row{stored, bound, summed})
	if s.states = append(s.states, rowState{condition: condition}); len(stored) > shortRow {
		s.slacks = append(s.slacks, state)
	}
	s.store().scheduleRow(id)
	return id
}

func (s *Loader) reach(coef int64, x Var) int64 { return coef * (-s.baseMin(x.Neg()) - s.baseMin(x)) }

func (s *Loader) storeTerms(terms []Term) []rowTerm {
	const slabTerms = 2048
	if len(s.slab) < len(terms) {
		s.slab = make([]rowTerm, max(len(terms), min(slabTerms, 8*s.rows.len())))
	}
	stored := s.slab[:len(terms):len(terms)]
	s.slab = s.slab[len(terms):]
	for i, t := range terms {
		stored[i] = rowTerm{t.Coef, t.Var, uint32(min(s.reach(t.Coef, t.Var), math.MaxUint32))}
	}
	slices.SortStableFunc(stored, func(a, b rowTerm) int { return cmp.Compare(b.reach, a.reach) })
	return stored
}

func (s *Store) scheduleRow(id RowID) {
	if r := &s.states[id]; !r.due && !s.IsFalse(r.condition) {
		r.due = true
		s.due.push(id)
	}
}

func (s *Store) spendSlacks(sums []summand, rise int64) {
	slacks := s.slacks
	for _, term := range sums {
		r := &slacks[term.slack]
		if r.slack -= term.coef * rise; r.slack >= r.reach {
			continue
		}
		if state := s.states[term.row]; !state.due && (r.slack < 0 || s.IsTrue(state.condition)) {
			s.scheduleRow(term.row)
		}
	}
}

func (s *Store) restoreSlacks(sums []summand, rise int64) {
	slacks := s.slacks
	for _, term := range sums {
		slacks[term.slack].slack += term.coef * rise
	}
}

// propagateRow runs when listeners have heard of every event.
func (s *Store) propagateRow(id RowID) bool {
	state, r, why := &s.states[id], s.rows.at(int(id)), reason(ByRow, id)
	state.due = false
	slack, bounds := r.bound, s.min
	if len(r.terms) > shortRow {
		slack = s.slacks[r.slack].slack
	} else {
		for _, t := range r.terms {
			slack -= t.coef * bounds[t.x]
		}
	}
	s.Counters.Propagations++
	s.Spend(2)
	switch {
	case slack < 0 && s.IsTrue(state.condition):
		return s.Fail(why)
	case slack < 0:
		return s.Assign(state.condition.Not(), why)
	case !s.IsTrue(state.condition):
		return true
	}
	covered := uint32(min(slack, math.MaxUint32-1))
	for i, t := range r.terms {
		if t.reach <= covered {
			s.Spend(i >> 2)
			return true
		}
		least := bounds[t.x]
		if t.coef*(-bounds[t.x^1]-least) <= slack {
			continue
		}
		room := slack
		if t.coef > slack {
			room = 0
		} else if t.coef > 1 {
			room /= t.coef
		}
		// Channelling may have raised a later term since the slack was read. Its push
		// is then weaker than it could be, and the row is woken again.
		s.raise(t.x.Neg(), -least-room, why)
	}
	s.Spend(len(r.terms) >> 2)
	return true
}
