package engine

import (
	"math"
	"slices"
)

// clauses is the arena. A clause is a header followed by its literals, of which
// the first two are watched. While it is a reason, the first is the one it pushed.
type clauses struct {
	sharedClauses
	arena        []Lit
	firstLearned clauseRef // the clauses before it are never deleted; 0 until one is learned
	learned      []clauseRef
	activityInc  float32
	scratch      []Lit
	inUse        []bool
	ranked       []clauseRef
	numClauses   int
}

// clauseRef is the offset of a clause's header or stub, or a tag for an inline clause.
type clauseRef int32

const (
	inlineBinary clauseRef = iota
	inlineBinaryRow
	firstClause
)

// The words of a header.
const (
	sizeWord     = iota
	resumeWord   // where the last search for a watch stopped
	flagsWord    // the flags below, and the LBD above them
	activityWord // a float32
	headerWords
)

const (
	flagRow       = 1 << iota // the model wrote the clause as a row
	flagDeletable             // learned or imported
	flagImported              // and not yet used
	flagUsed                  // in a conflict since the last Reduce
	flagLocked                // during Reduce: a reason
	flagDeleted
	lbdShift = iota
)

type watch struct {
	blocker Lit // if it is true, so is the clause
	clause  clauseRef
}

func (c *clauses) literals(ref clauseRef) []Lit {
	if ref < c.stubsEnd {
		body := c.bodies[c.arena[ref+stubBody]:]
		return body[bodyHeader:][:body[0]]
	}
	return c.arena[ref+headerWords:][:c.arena[ref+sizeWord]]
}

// watched returns the two literals that are watched. In a reason the first is the one it pushed.
func (c *clauses) watched(ref clauseRef) []Lit {
	if ref >= c.stubsEnd {
		ref += headerWords
	}
	return c.arena[ref:][:2]
}

// flags may be written only if the clause is deletable.
func (c *clauses) flags(ref clauseRef) *Lit {
	if ref < c.stubsEnd {
		return &c.bodies[c.arena[ref+stubBody]+1]
	}
	return &c.arena[ref+flagsWord]
}

func (c *clauses) lbd(ref clauseRef) int { return int(*c.flags(ref) >> lbdShift) }

func (c *clauses) activity(ref clauseRef) float32 {
	return math.Float32frombits(uint32(c.arena[ref+activityWord]))
}

func (c *clauses) setActivity(ref clauseRef, a float32) {
	c.arena[ref+activityWord] = Lit(math.Float32bits(a))
}

// NumClauses returns the number of clauses that are kept for good.
func (s *Analysis) NumClauses() int { return s.numClauses }

// AddClause adds a clause for good. Above the root it backjumps as far as it
// must for the clause to propagate. It reports false if the root has failed.
func (s *Loader) AddClause(lits ...Lit) bool { return s.store().addClause(lits, 0) }

// AddRowClause is AddClause for a clause over Booleans that stands for the row
// Σ lits ≥ 1, and that the linear analysis may use as one.
func (s *Loader) AddRowClause(lits ...Lit) bool { return s.store().addClause(lits, flagRow) }

// ImportClause is AddClause for a peer's clause, which Reduce may delete.
func (s *Store) ImportClause(atoms []Atom, lbd int) bool {
	s.Analysis().checkClause(atoms)
	s.learnt = s.learnt[:0]
	for _, a := range atoms {
		s.learnt = append(s.learnt, s.transientLiteral(a))
	}
	return s.addClause(s.learnt, flagDeletable|flagImported|flagUsed|Lit(lbd)<<lbdShift)
}

func (s *Store) addClause(given []Lit, flags Lit) bool {
	lits, satisfied := s.simplify(given)
	if satisfied || s.infeasible {
		return !s.infeasible
	}
	if len(lits) < 2 {
		s.Backtrack(0)
		return s.Assign(append(lits, False)[0], Given)
	}
	if s.Level() > 0 {
		s.chooseWatches(lits)
	}
	why := s.attach(lits, flags)
	if s.IsFalse(lits[1]) && s.IsOpen(lits[0]) {
		s.assign(lits[0], why)
	}
	return true
}

// simplify returns the distinct literals that the root has not made false.
func (s *Store) simplify(given []Lit) (lits []Lit, satisfied bool) {
	lits = s.scratch[:0]
	for _, l := range given {
		switch {
		case s.IsTrue(l) && s.LevelOf(l) == 0:
			return nil, true
		case !s.IsFalse(l) || s.LevelOf(l.Not()) > 0:
			lits = append(lits, l)
		}
	}
	s.scratch = lits
	slices.Sort(lits)
	lits = slices.Compact(lits)
	for i := 1; i < len(lits); i++ {
		if lits[i] == lits[i-1].Not() {
			return nil, true
		}
	}
	return lits, false
}

// chooseWatches moves the two literals that are false last to the front, and
// backjumps to where the clause would have pushed, had it been there.
func (s *Store) chooseWatches(lits []Lit) {
	falseFrom := func(l Lit) Level {
		if s.IsFalse(l) {
			return s.LevelOf(l.Not())
		}
		return math.MaxInt32
	}
	for i := range 2 {
		for j := i + 1; j < len(lits); j++ {
			if falseFrom(lits[j]) > falseFrom(lits[i]) {
				lits[i], lits[j] = lits[j], lits[i]
			}
		}
	}
	switch level := falseFrom(lits[1]); {
	case level == math.MaxInt32, s.IsTrue(lits[0]) && s.LevelOf(lits[0]) <= level:
	case level == falseFrom(lits[0]):
		s.Backtrack(level - 1)
	default:
		s.Backtrack(level)
	}
}

// attach stores a clause, and returns the reason for a push of its first literal.
func (s *Store) attach(lits []Lit, flags Lit) Reason {
	if s.Tracer != nil {
		s.Tracer.Attached(lits)
	}
	if flags&flagDeletable == 0 || len(lits) == 2 {
		s.numClauses++
		for _, l := range lits {
			s.pin(l)
		}
	}
	ref, why := inlineBinary, reason(ByBinary, lits[1].Not())
	switch {
	case len(lits) > 2:
		s.mustFit(len(s.arena)+headerWords+len(lits), "words of clauses (1 GiB)")
		ref = clauseRef(len(s.arena))
		why = reason(ByClause, ref)
		s.arena = append(append(withRoom(s.arena, headerWords+len(lits)), Lit(len(lits)), 2, flags, 0), lits...)
		if flags&flagDeletable != 0 {
			if s.firstLearned == 0 {
				s.firstLearned, s.activityInc = ref, 1
			}
			s.learned = append(s.learned, ref)
			s.setActivity(ref, s.activityInc)
		}
	case flags&flagRow != 0:
		ref, why = inlineBinaryRow, reason(ByBinaryRow, lits[1].Not())
	}
	s.watches.add(lits[0].Not(), watch{lits[1], ref})
	s.watches.add(lits[1].Not(), watch{lits[0], ref})
	return why
}

// propagateClauses visits the watches of the fired literals.
func (s *Store) propagateClauses() bool {
	for next := 0; next < len(s.fired); next++ {
		p := s.fired[next]
		if implied := s.impliedBy(p); len(implied) > 0 && !s.visitImplied(implied, p) {
			return false
		}
		if s.watches.lists[p].size > 0 && !s.visitWatches(p) {
			return false
		}
	}
	s.fired = s.fired[:0]
	return true
}

func (s *Store) visitWatches(p Lit) bool {
	truth, arena, watches := s.truth, s.arena, s.watches.of(p)
	ticks, kept := len(watches)>>2+1, 0
nextWatch:
	for i := 0; i < len(watches); i++ {
		w := watches[i]
		watches[kept] = w
		kept++
		blocker := truth[w.blocker]
		if blocker > 0 {
			continue
		}
		pushed, why := w.blocker, reason(ByBinary+Cause(w.clause), p)
		if w.clause >= firstClause && w.clause < s.stubsEnd {
			ticks += 2
			stub := arena[w.clause:][:2]
			pushed, why = stub[0]^stub[1]^p.Not(), reason(ByClause, w.clause)
			if blocker = truth[pushed]; blocker > 0 {
				watches[kept-1].blocker = pushed
				continue
			}
			stub[0], stub[1] = pushed, p.Not()
			moved, looked := s.rewatch(w.clause)
			if ticks += looked; moved {
				if l, moving := stub[1].Not(), (watch{pushed, w.clause}); !s.watches.tryAdd(l, moving) {
					s.watches.add(l, moving)
					watches = s.watches.of(p)
				}
				kept--
				continue
			}
		} else if w.clause >= firstClause {
			ticks += 2
			lits := arena[w.clause+headerWords:][:arena[w.clause+sizeWord]]
			pushed, why = lits[0]^lits[1]^p.Not(), reason(ByClause, w.clause)
			if blocker = truth[pushed]; blocker > 0 {
				watches[kept-1].blocker = pushed
				continue
			}
			lits[0], lits[1] = pushed, p.Not()
			resume := int(arena[w.clause+resumeWord])
			for from, to := resume, len(lits); ; from, to = 2, resume {
				for k, l := range lits[from:to] {
					if truth[l] >= 0 {
						lits[1], lits[from+k] = l, p.Not()
						arena[w.clause+resumeWord] = Lit(from + k)
						if moving := (watch{pushed, w.clause}); !s.watches.tryAdd(l.Not(), moving) {
							s.watches.add(l.Not(), moving)
							watches = s.watches.of(p)
						}
						kept--
						ticks += k >> 3
						continue nextWatch
					}
				}
				if from == 2 {
					break
				}
			}
			ticks += len(lits) >> 3
		}
		if blocker < 0 {
			kept += copy(watches[kept:], watches[i+1:])
			s.watches.keep(p, watches[:kept])
			s.Spend(ticks)
			return s.fail(s.Atom(pushed), why)
		}
		s.assign(pushed, why)
	}
	s.watches.keep(p, watches[:kept])
	s.Spend(ticks)
	return true
}
