package engine

import (
	"cmp"
	"slices"
)

// Tiers says which learned clauses Reduce keeps whatever their activity.
type Tiers struct {
	Core   int // those of up to this LBD
	Recent int // those of up to this LBD that were used since the last time
}

// clauseDecay is how much of its weight a past use of a clause keeps per conflict.
const clauseDecay = 0.999

// bumpClause records that a clause took part in a conflict.
func (s *Store) bumpClause(ref clauseRef) {
	flags := s.flags(ref)
	if *flags&flagDeletable == 0 {
		return
	}
	if *flags&flagImported != 0 {
		s.Counters.UsedClauses++
	}
	*flags = *flags&^flagImported | flagUsed
	s.setActivity(ref, s.activity(ref)+s.activityInc)
}

func (s *Store) decayClauses() {
	const ceiling = 1e20
	if s.activityInc /= clauseDecay; s.activityInc > ceiling {
		s.activityInc /= ceiling
		for _, ref := range s.learned {
			s.setActivity(ref, s.activity(ref)/ceiling)
		}
	}
}

// Reduce deletes the less active share of the learned clauses outside the tiers,
// and the bound literals that only they held. The store is at a fixpoint.
func (s *Store) Reduce(keep Tiers, share float64) {
	if s.firstLearned == 0 {
		return
	}
	for i := range s.trail {
		if ref, ok := s.movableReason(&s.trail[i]); ok {
			*s.flags(ref) |= flagLocked
		}
	}
	ranked := s.ranked[:0]
	for _, ref := range s.learned {
		switch flags, lbd := *s.flags(ref), s.lbd(ref); {
		case flags&flagLocked != 0:
		case s.satisfiedAtRoot(ref):
			*s.flags(ref) |= flagDeleted
		case lbd > keep.Core && (lbd > keep.Recent || flags&flagUsed == 0):
			ranked = append(ranked, ref)
		}
	}
	slices.SortFunc(ranked, func(a, b clauseRef) int {
		return cmp.Or(cmp.Compare(s.activity(a), s.activity(b)), cmp.Compare(a, b))
	})
	for _, ref := range ranked[:int(float64(len(ranked))*share)] {
		*s.flags(ref) |= flagDeleted
	}
	s.ranked = ranked
	s.compact()
}

func (s *Store) movableReason(e *Event) (clauseRef, bool) {
	ref := clauseRef(e.Reason.source())
	return ref, e.Reason.Cause() == ByClause && ref >= s.firstLearned
}

func (s *Store) satisfiedAtRoot(ref clauseRef) bool {
	return slices.ContainsFunc(s.literals(ref), func(l Lit) bool { return s.TrueAt(l, 1) })
}

// compact closes the gaps that deleted clauses leave. It visits only the watch
// lists of clauses that may move, so its cost does not grow with the model's clauses.
func (s *Store) compact() {
	s.Spend(len(s.arena) - int(s.firstLearned))
	marked := slices.Grow(s.inUse[:0], len(s.slots))[:len(s.slots)]
	clear(marked)
	s.inUse = marked

	// The resume word, which is only a hint, holds each clause's new place.
	watched, to := s.scratch[:0], s.firstLearned
	for ref := s.firstLearned; int(ref) < len(s.arena); ref = s.after(ref) {
		s.arena[ref+resumeWord] = Lit(to)
		if *s.flags(ref)&flagDeleted == 0 {
			to += s.after(ref) - ref
		}
		for _, l := range s.literals(ref)[:2] {
			if !marked[l] {
				marked[l], watched = true, append(watched, l)
			}
		}
	}
	s.scratch = watched
	for _, l := range watched {
		s.redirectWatches(l.Not())
		marked[l] = false
	}
	for i := range s.trail {
		if ref, ok := s.movableReason(&s.trail[i]); ok {
			s.trail[i].Reason = reason(ByClause, s.arena[ref+resumeWord])
		}
	}

	s.learned = s.learned[:0]
	var next clauseRef
	for ref := s.firstLearned; int(ref) < len(s.arena); ref = next {
		next = s.after(ref)
		if *s.flags(ref)&flagDeleted != 0 {
			if s.Tracer != nil {
				s.Tracer.Deleted(s.literals(ref))
			}
			continue
		}
		place := clauseRef(s.arena[ref+resumeWord])
		copy(s.arena[place:], s.arena[ref:next])
		s.arena[place+resumeWord] = 2
		if *s.flags(place) &^= flagLocked | flagUsed; *s.flags(place)&flagDeletable != 0 {
			s.learned = append(s.learned, place)
		}
		for _, l := range s.literals(place) {
			marked[l>>1] = true
		}
	}
	s.arena = s.arena[:to]
	s.reclaimLiterals(marked)
}

func (c *clauses) after(ref clauseRef) clauseRef {
	return ref + headerWords + clauseRef(c.arena[ref+sizeWord])
}

func (s *Store) redirectWatches(l Lit) {
	kept := s.watches.of(l)[:0]
	for _, w := range s.watches.of(l) {
		if w.clause >= s.firstLearned {
			if *s.flags(w.clause)&flagDeleted != 0 {
				continue
			}
			w.clause = clauseRef(s.arena[w.clause+resumeWord])
		}
		kept = append(kept, w)
	}
	s.watches.keep(l, kept)
}
