package engine

import (
	"cmp"
	"iter"
	"slices"
)

// cutDecay is how much of its weight a past use of a cut keeps per cut learned.
const cutDecay = 0.99

// NumCuts returns the number of cuts, and of the ramps in them.
func (s *Store) NumCuts() (cuts, ramps int) {
	if s.cuts == nil {
		return 0, 0
	}
	return len(s.cuts.live), len(s.cuts.ramps)
}

// LearnedCuts yields the ramps of each cut that is not a definition.
func (s *Store) LearnedCuts() iter.Seq[[]Ramp] {
	return func(yield func([]Ramp) bool) {
		if s.cuts == nil {
			return
		}
		for _, id := range s.cuts.live {
			if c := &s.cuts.cuts[id]; c.origin != Definition && !c.deleted && !yield(s.cuts.rampsOf(id)) {
				return
			}
		}
	}
}

// bumpCut records that a cut took part in a conflict.
func (s *Store) bumpCut(id CutID) {
	c := &s.cuts.cuts[id]
	if c.origin == Imported {
		c.origin = Learned
		s.Counters.UsedRows++
	}
	c.activity += s.cuts.activityInc
	s.Counters.RowUses++
}

// AgeCuts makes the past uses of the cuts count for less than those to come.
func (s *Store) AgeCuts() {
	const ceiling = 1e100
	c := s.cuts
	if c == nil {
		return
	}
	if c.activityInc /= cutDecay; c.activityInc > ceiling {
		c.activityInc /= ceiling
		for _, id := range c.live {
			c.cuts[id].activity /= ceiling
		}
	}
}

// DeleteCut marks a cut that is no reason, for the next SweepCuts.
func (s *Store) DeleteCut(id CutID) { s.cuts.cuts[id].deleted = true }

// IsCutDeleted reports whether a cut is marked for the next SweepCuts.
func (s *Store) IsCutDeleted(id CutID) bool { return s.cuts.cuts[id].deleted }

// Cut returns the cut that is the reason, if one is.
func (r Reason) Cut() (CutID, bool) { return CutID(r.source()), r.Cause() == ByCut }

// DeleteIdleCuts marks the least active cuts, for the next SweepCuts, until the
// others have at most the given number of ramps. Reasons and definitions stay.
func (s *Store) DeleteIdleCuts(keepRamps int) {
	c := s.cuts
	if c == nil {
		return
	}
	for i := range s.trail {
		if why := s.trail[i].Reason; why.Cause() == ByCut {
			c.cuts[why.source()].locked = true
		}
	}
	ranked := c.ranked[:0]
	for _, id := range c.live {
		if cut := &c.cuts[id]; cut.locked {
			cut.locked = false
		} else if cut.origin != Definition {
			ranked = append(ranked, id)
		}
	}
	slices.SortFunc(ranked, func(a, b CutID) int {
		return cmp.Or(cmp.Compare(c.cuts[b].activity, c.cuts[a].activity), cmp.Compare(a, b))
	})
	for _, id := range ranked {
		if keepRamps -= len(c.rampsOf(id)) + 1; keepRamps < 0 {
			s.DeleteCut(id)
		}
	}
	c.ranked = ranked
	s.spendCutTicks(len(s.trail)>>2 + 4*len(ranked))
}

// SweepCuts frees the numbers and the storage of the cuts marked for deletion.
// It is not to be called between a conflict and its analysis.
func (s *Store) SweepCuts() {
	c := s.cuts
	if c == nil {
		return
	}
	for _, r := range c.ramps {
		list := c.readersOf(r.Var)
		list.wholes, list.steps = list.wholes[:0], list.steps[:0]
	}
	s.spendCutTicks(len(c.ramps))
	c.late = slices.DeleteFunc(c.late, func(l lateCut) bool { return c.cuts[l.cut].deleted })
	for range len(c.due.items) - c.due.head {
		if id := c.due.pop(); c.cuts[id].deleted {
			c.isDue[id] = false
		} else {
			c.due.push(id)
		}
	}
	live, end := c.live[:0], int32(0)
	for _, id := range c.live {
		cut := &c.cuts[id]
		if cut.deleted {
			c.free = append(c.free, id)
			continue
		}
		cut.start, cut.end = end, end+int32(copy(c.ramps[end:], c.rampsOf(id)))
		live, end = append(live, id), cut.end
		s.subscribeCut(id)
	}
	c.live, c.ramps = live, c.ramps[:end]
}

func (c *cutStore) bytes() int64 {
	if c == nil {
		return 0
	}
	// A reader per ramp, with the room that growth leaves.
	return 2*bytesOf(c.ramps) + bytesOf(c.cuts) + bytesOf(c.gaps) + bytesOf(c.readerIndex) + bytesOf(c.readers)
}

// ForgetClausesOn deletes the learned clauses that hold any of the given Booleans,
// which are open, sorted and not negated, so that they can take a new meaning.
func (s *Store) ForgetClausesOn(booleans []Lit) {
	for _, b := range booleans {
		for _, l := range [2]Lit{b, b.Not()} {
			for _, w := range s.watches[l] {
				if w.clause < firstClause {
					other := &s.watches[w.blocker.Not()]
					*other = slices.DeleteFunc(*other, func(v watch) bool { return v == watch{l.Not(), w.clause} })
					s.numClauses--
				}
			}
			s.watches[l] = slices.DeleteFunc(s.watches[l], func(w watch) bool { return w.clause < firstClause })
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
	s.spendCutTicks(len(s.arena) - int(s.firstLearned))
	if some {
		s.compact()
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
