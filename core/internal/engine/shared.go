package engine

import "slices"

// sharedClauses is the model's clauses, which a store and its clones only read. Binary ones
// cost a clone nothing. Of a longer one it has a stub in its arena, and two watches.
type sharedClauses struct {
	implied     []watch // the binary clauses, by the literal that makes them push
	impliedFrom []int32 // by literal, and one more
	bodies      []Lit   // the size, the flags and the literals of each longer clause
	stubsEnd    clauseRef
}

// The words of a stub. It starts as the literals of a clause do, with the two that are watched.
const (
	stubResume = 2 + iota
	stubBody
	stubWords
)

const bodyHeader = 2

func (c *sharedClauses) impliedBy(p Lit) []watch {
	if int(p)+1 >= len(c.impliedFrom) {
		return nil
	}
	return c.implied[c.impliedFrom[p]:c.impliedFrom[p+1]]
}

// Share sets apart the clauses that are kept for good, so that clones need not copy them. It is
// called at most once, at a fixpoint of the root.
func (s *Store) Share() {
	if s.infeasible {
		return
	}
	lasting := clauseRef(len(s.arena))
	if s.firstLearned != 0 {
		lasting = s.firstLearned
	}
	shared, arena := sharedClauses{}, make([]Lit, firstClause)
	for ref := firstClause; ref < lasting; ref = s.after(ref) {
		lits := s.literals(ref)
		s.arena[ref+resumeWord] = Lit(len(arena)) // its new place
		arena = append(withRoom(arena, stubWords), lits[0], lits[1], 0, Lit(len(shared.bodies)))
		shared.bodies = append(append(withRoom(shared.bodies, bodyHeader+len(lits)), Lit(len(lits)), *s.flags(ref)), lits...)
	}
	shared.stubsEnd = clauseRef(len(arena))
	shift := shared.stubsEnd - lasting

	shared.impliedFrom = make([]int32, len(s.watches.lists)+1)
	for l := range Lit(len(s.watches.lists)) {
		list := s.watches.of(l)
		kept := list[:0]
		for _, w := range list {
			switch {
			case w.clause < firstClause:
				shared.implied = append(withRoom(shared.implied, 1), w)
			case w.clause < lasting:
				kept = append(kept, watch{w.blocker, clauseRef(s.arena[w.clause+resumeWord])})
			default:
				kept = append(kept, watch{w.blocker, w.clause + shift})
			}
		}
		s.watches.keep(l, kept)
		shared.impliedFrom[l+1] = int32(len(shared.implied))
	}
	if s.firstLearned != 0 {
		s.firstLearned += shift
	}
	for i := range s.learned {
		s.learned[i] += shift
	}
	s.arena, s.watches, s.sharedClauses = slices.Concat(arena, s.arena[lasting:]), s.watches.packed(), shared
}

// visitImplied makes the pushes of the shared binary clauses.
func (s *Store) visitImplied(implied []watch, p Lit) bool {
	s.Spend(len(implied)>>2 + 1)
	for _, w := range implied {
		switch truth, why := s.truth[w.blocker], reason(ByBinary+Cause(w.clause), p); {
		case truth == 0:
			s.assign(w.blocker, why)
		case truth < 0:
			return s.fail(s.Atom(w.blocker), why)
		}
	}
	return true
}

// rewatch looks for a literal to take the place of a stub's second, which is false. The caller moves the watch.
func (s *Store) rewatch(ref clauseRef) (found bool, ticks int) {
	stub := s.arena[ref:][:stubWords]
	body := s.bodies[stub[stubBody]:]
	lits, truth, first := body[bodyHeader:][:body[0]], s.truth, stub[0]
	resume := int(stub[stubResume])
	for from, to := resume, len(lits); ; from, to = 0, resume {
		for k, l := range lits[from:to] {
			if truth[l] >= 0 && l != first {
				stub[1], stub[stubResume] = l, Lit(from+k)
				return true, k >> 3
			}
		}
		if from == 0 {
			return false, len(lits) >> 3
		}
	}
}
