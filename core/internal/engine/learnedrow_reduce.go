package engine

import (
	"cmp"
	"iter"
	"math"
	"slices"
)

// rowDecay is how much of its weight a past use of a row keeps per row learned.
const rowDecay = 0.99

// mostUsed is the number of rows of one analysis whose use is counted.
const mostUsed = 32

// RowSize returns the number of the learned rows of an origin, plus that of their ramps.
func (s *Analysis) RowSize(origin Origin) int {
	if s.pool == nil {
		return 0
	}
	return s.pool.sizes[origin]
}

// StoredRow is a learned row as the store holds it. Its ramps last until rows are added or swept.
type StoredRow struct {
	Ramps  []Ramp
	Bound  int64
	Origin Origin
	Uses   int // in conflicts
}

// Row returns a learned row.
func (s *Analysis) Row(id LearnedRowID) StoredRow {
	r := &s.pool.rows[id]
	return StoredRow{s.pool.rampsOf(id), r.bound, r.origin, int(r.uses)}
}

// UsedRows returns the rows that have taken part in an analysis since the last call or sweep.
func (s *Analysis) UsedRows() []LearnedRowID {
	if s.pool == nil {
		return nil
	}
	used := s.pool.used
	s.pool.used = used[:0]
	return used
}

// LearnedRows yields the ramps of each learned row that is not a definition.
func (s *Analysis) LearnedRows() iter.Seq[[]Ramp] {
	return func(yield func([]Ramp) bool) {
		if s.pool == nil {
			return
		}
		for _, id := range s.pool.live {
			if c := &s.pool.rows[id]; c.origin != Definition && !c.deleted && !yield(s.pool.rampsOf(id)) {
				return
			}
		}
	}
}

// bumpRow records that a row took part in a conflict.
func (s *Store) bumpRow(id LearnedRowID) {
	c := &s.pool.rows[id]
	if c.origin == Imported && c.uses == 0 {
		s.Counters.UsedRows++
	}
	if used := s.pool.used; len(used) < mostUsed && !slices.Contains(used, id) {
		s.pool.used, c.uses = append(used, id), min(c.uses+1, math.MaxInt32-1)
	}
	c.activity += s.pool.activityInc
	s.Counters.RowUses++
}

// DecayRows makes the past uses of the rows count for less than those to come.
func (s *Analysis) DecayRows() {
	const ceiling = 1e100
	c := s.pool
	if c == nil {
		return
	}
	if c.activityInc /= rowDecay; c.activityInc > ceiling {
		c.activityInc /= ceiling
		for _, id := range c.live {
			c.rows[id].activity /= ceiling
		}
	}
}

// DeleteRow marks a row that is no reason, for the next SweepRows.
func (s *Analysis) DeleteRow(id LearnedRowID) { s.pool.rows[id].deleted = true }

// IsRowDeleted reports whether a row is marked for the next SweepRows.
func (s *Analysis) IsRowDeleted(id LearnedRowID) bool { return s.pool.rows[id].deleted }

// LearnedRow returns the learned row that is the reason, if one is.
func (r Reason) LearnedRow() (LearnedRowID, bool) {
	return LearnedRowID(r.source()), r.Cause() == ByLearnedRow
}

// DeleteIdleRows marks the least active rows of an origin, for the next SweepRows, until
// the others have at most the given size. Reasons stay.
func (s *Analysis) DeleteIdleRows(origin Origin, keepRamps int) {
	c := s.pool
	if c == nil {
		return
	}
	for i := range s.trail {
		if why := s.trail[i].Reason; why.Cause() == ByLearnedRow {
			c.rows[why.source()].locked = true
		}
	}
	ranked := c.ranked[:0]
	for _, id := range c.live {
		if row := &c.rows[id]; row.locked {
			row.locked = false
		} else if row.origin == origin {
			ranked = append(ranked, id)
		}
	}
	slices.SortFunc(ranked, func(a, b LearnedRowID) int {
		return cmp.Or(cmp.Compare(c.rows[b].activity, c.rows[a].activity), cmp.Compare(a, b))
	})
	for _, id := range ranked {
		if keepRamps -= len(c.rampsOf(id)) + 1; keepRamps < 0 {
			s.DeleteRow(id)
		}
	}
	c.ranked = ranked
	s.spendRowTicks(len(s.trail)>>2 + 4*len(ranked))
}

// SweepRows frees the numbers and the storage of the rows marked for deletion.
// It is not to be called between a conflict and its analysis.
func (s *Analysis) SweepRows() {
	c := s.pool
	if c == nil {
		return
	}
	for _, r := range c.ramps {
		list := c.readersOf(r.Var)
		list.wholes, list.steps = list.wholes[:0], list.steps[:0]
	}
	s.spendRowTicks(len(c.ramps))
	c.late = slices.DeleteFunc(c.late, func(l lateRow) bool { return c.rows[l.row].deleted })
	for range len(c.due.items) - c.due.head {
		if id := c.due.pop(); c.rows[id].deleted {
			c.isDue[id] = false
		} else {
			c.due.push(id)
		}
	}
	live, end := c.live[:0], int32(0)
	for _, id := range c.live {
		row := &c.rows[id]
		if row.deleted {
			c.free = append(c.free, id)
			c.sizes[row.origin] -= int(row.end-row.start) + 1
			continue
		}
		row.start, row.end = end, end+int32(copy(c.ramps[end:], c.rampsOf(id)))
		live, end = append(live, id), row.end
		s.subscribeLearnedRow(id)
	}
	c.live, c.ramps, c.used = live, c.ramps[:end], c.used[:0]
}

func (c *learnedRows) bytes() int64 {
	if c == nil {
		return 0
	}
	// A reader per ramp, with the room that growth leaves.
	return 2*bytesOf(c.ramps) + bytesOf(c.rows) + bytesOf(c.gaps) + bytesOf(c.readerIndex) + bytesOf(c.readers)
}

// ForgetClausesOn deletes the learned clauses that hold any of the given Booleans,
// which are open, sorted and not negated, so that they can take a new meaning.
func (s *Analysis) ForgetClausesOn(booleans []Lit) {
	for _, b := range booleans {
		for _, l := range [2]Lit{b, b.Not()} {
			for _, w := range s.watches.of(l) {
				if w.clause < firstClause {
					other := w.blocker.Not()
					s.watches.keep(other, slices.DeleteFunc(s.watches.of(other), func(v watch) bool { return v == watch{l.Not(), w.clause} }))
					s.numClauses--
				}
			}
			s.watches.keep(l, slices.DeleteFunc(s.watches.of(l), func(w watch) bool { return w.clause < firstClause }))
		}
	}
	doomed := func(l Lit) bool {
		_, found := slices.BinarySearch(booleans, l&^1)
		return found
	}
	some := false
	for _, ref := range s.learned {
		if slices.ContainsFunc(s.literals(ref), doomed) {
			*s.flags(ref) |= flagDeleted
			some = true
		}
	}
	s.spendRowTicks(len(s.arena) - int(s.firstLearned))
	if some {
		s.store().compact()
	}
}

// Remember stores the clause of a nogood after a backtrack past its level, where
// it has no push to make.
func (s *Store) Remember(n *Nogood) {
	s.Counters.Nogoods++
	s.Counters.NogoodLiterals += int64(len(n.Atoms))
	s.Spend(2 * len(n.Atoms))
	s.learnt = s.learnt[:0]
	for _, a := range n.Atoms {
		s.learnt = append(s.learnt, s.transientLiteral(a.Not()))
	}
	s.attach(s.learnt, flagDeletable|flagUsed|Lit(min(n.LBD, 1<<20))<<lbdShift)
}
