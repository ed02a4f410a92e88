package engine

import "slices"

// Nogood is what the analysis of a conflict found. Its slices last until the next.
type Nogood struct {
	// Atoms cannot all hold. The first is the only one of the conflict's level,
	// and the second has the level Backjump.
	Atoms    []Atom
	Backjump Level
	LBD      int
	// Resolved are the atoms that were replaced by their explanations on the way.
	Resolved []Atom
}

// resolution is the scratch space of conflict analysis. The nogood under
// construction holds at most one atom per signed variable, the strongest: the
// variable's slot marks the event that made it true, and needs has its bound.
type resolution struct {
	nogood     Nogood
	needs      []int64 // by time
	marked     []Var
	firstOpen  Time // the start of the conflict's level
	open       int  // marked events of that level
	reasons    []Atom
	coefs      []int64
	learnt     []Lit
	levelStamp []int64 // by level: the analysis that last met it
	stamp      int64
	minimiser
}

// Analyse finds the first unique implication point of the last conflict. It
// returns nil, and the root has failed, if the conflict rests on no decision.
func (s *Store) Analyse(minimise bool) *Nogood {
	if s.infeasible {
		return nil
	}
	s.beginAnalysis()
	if why := s.conflict.Reason; why.Cause() == ByClause {
		s.bumpClause(clauseRef(why.source()))
	} else if why.Cause() == ByLearnedRow {
		s.bumpRow(LearnedRowID(why.source()))
	}
	s.reasons = s.Analysis().ExplainConflict(s.reasons[:0])
	// A lifted explanation may hold at an earlier level than the current one.
	t := atRoot
	for _, a := range s.reasons {
		t = max(t, s.TimeOf(a))
	}
	level := s.trail[t].Level
	if level == 0 {
		s.Backtrack(0)
		s.Fail(Given)
		return nil
	}
	if s.levels[level-1].together {
		panic(inconsistentDecisions)
	}
	s.firstOpen = s.LevelEnd(level - 1)
	s.requireAll(s.reasons)
	for ; ; t-- {
		e := &s.trail[t]
		if s.slots[e.Var].mark != t {
			continue
		}
		if s.open == 1 {
			break
		}
		s.resolve(t)
	}
	s.collectNogood(t, minimise)
	s.decayClauses()
	s.Analysis().checkImplication(s.nogood.Atoms, Never)
	return &s.nogood
}

func (s *Store) beginAnalysis() {
	if n := len(s.trail); len(s.needs) < n {
		s.needs, s.verdicts = make([]int64, 2*n), make([]verdict, 2*n)
	}
	if n := len(s.levels) + 1; len(s.levelStamp) < n {
		s.levelStamp = make([]int64, 2*n)
	}
	s.marked, s.open, s.nogood.Resolved = s.marked[:0], 0, s.nogood.Resolved[:0]
}

// resolve replaces the marked event t by its explanation.
func (s *Store) resolve(t Time) {
	e := &s.trail[t]
	want := Atom{e.Var, s.needs[t]}
	s.slots[e.Var].mark = atRoot
	s.open--
	s.nogood.Resolved = append(s.nogood.Resolved, want)
	if e.Reason.Cause() == ByClause {
		s.resolveClause(clauseRef(e.Reason.source()), want, t)
		return
	}
	if e.Reason.Cause() == ByLearnedRow {
		s.bumpRow(LearnedRowID(e.Reason.source()))
	}
	s.reasons = s.Analysis().explain(s.reasons[:0], want, e.Reason, t)
	s.requireAll(s.reasons)
}

// resolveClause is the commonest step, so it searches no trail: a literal knows
// the event that made it false.
func (s *Store) resolveClause(ref clauseRef, want Atom, t Time) {
	s.bumpClause(ref)
	lits, pushed := s.literals(ref), s.watched(ref)[0]
	s.Spend(len(lits) - 1)
	var required []Atom
	for _, l := range lits {
		if since := s.slots[l.Not()].last; since != atRoot && l != pushed {
			a := Atom{s.trail[since].Var, s.min[l.Not()]}
			s.require(a.Var, a.Min, since)
			if Checked {
				s.Analysis().checkTime(a, since)
				required = append(required, a)
			}
		}
	}
	if Checked {
		s.Analysis().checkResolvent(slices.DeleteFunc(slices.Clone(lits), func(l Lit) bool { return l == pushed }), required)
		s.Analysis().checkExplanation(required, want, t)
	}
}

func (s *Store) requireAll(atoms []Atom) {
	for _, a := range atoms {
		if t := s.TimeOf(a); t != atRoot {
			s.require(a.Var, a.Min, t)
		}
	}
}

// require adds x ≥ bound, which event t made true, to the nogood.
func (s *Store) require(x Var, bound int64, t Time) {
	sl := &s.slots[x]
	switch had := sl.mark; {
	case had == atRoot:
		s.marked = append(s.marked, x)
	case had >= t:
		s.needs[had] = max(s.needs[had], bound)
		return
	case had >= s.firstOpen:
		s.open--
	}
	sl.mark, s.needs[t] = t, bound
	if t >= s.firstOpen {
		s.open++
	}
}

// collectNogood turns the marks into the nogood, and clears them.
func (s *Store) collectNogood(uip Time, minimise bool) {
	s.stamp++
	times := s.times[:0]
	for _, x := range s.marked {
		// A variable is listed again each time that it returns after being resolved.
		if t := s.slots[x].mark; t != atRoot && t != uip && s.verdicts[t] == unjudged {
			s.judge(t, listed)
			times = append(times, t)
			s.levelStamp[s.trail[t].Level] = s.stamp
		}
	}
	s.times = times
	if minimise {
		times = s.minimise(times, uip)
	}
	n := &s.nogood
	n.Atoms, n.Backjump, n.LBD = append(n.Atoms[:0], Atom{s.trail[uip].Var, s.needs[uip]}), 0, 1
	s.stamp++
	for _, t := range times {
		e := &s.trail[t]
		n.Atoms = append(n.Atoms, Atom{e.Var, s.needs[t]})
		if last := len(n.Atoms) - 1; e.Level > n.Backjump {
			n.Atoms[1], n.Atoms[last], n.Backjump = n.Atoms[last], n.Atoms[1], e.Level
		}
		if s.levelStamp[e.Level] != s.stamp || s.levels[e.Level-1].together {
			s.levelStamp[e.Level] = s.stamp
			n.LBD++
		}
	}
	s.clearMarks()
}

func (s *Store) clearMarks() {
	for _, x := range s.marked {
		s.slots[x].mark = atRoot
	}
	for _, t := range s.judged {
		s.verdicts[t] = unjudged
	}
	s.judged = s.judged[:0]
}

// Learn stores the clause of a nogood and makes its push. The store has
// backtracked to the nogood's level. It returns the literals, until the next call.
func (s *Store) Learn(n *Nogood) []Lit {
	s.Counters.Nogoods++
	s.Counters.NogoodLiterals += int64(len(n.Atoms))
	s.Spend(2 * len(n.Atoms))
	s.learnt = s.learnt[:0]
	if len(n.Atoms) == 1 {
		s.Push(n.Atoms[0].Not(), Given)
		return nil
	}
	for _, a := range n.Atoms {
		s.learnt = append(s.learnt, s.transientLiteral(a.Not()))
	}
	s.assign(s.learnt[0], s.attach(s.learnt, flagDeletable|flagUsed|Lit(min(n.LBD, 1<<20))<<lbdShift))
	return s.learnt
}

// Assert makes the push of a nogood, as Learn does, but stores no clause.
func (s *Store) Assert(n *Nogood) {
	s.Push(n.Atoms[0].Not(), s.Because(0, n.Atoms[1:]...))
}

// Culprits appends the decisions, as weak as will do, that together imply a,
// which holds now. They come in the order in which they were made.
func (s *Store) Culprits(dst []Atom, a Atom) []Atom {
	s.beginAnalysis()
	s.firstOpen = 1
	start, t := len(dst), s.TimeOf(a)
	s.requireAll([]Atom{a})
	for ; s.open > 0; t-- {
		switch e := &s.trail[t]; {
		case s.slots[e.Var].mark != t:
		case e.Reason.Cause() == ByDecision:
			dst = append(dst, Atom{e.Var, s.needs[t]})
			s.open--
		default:
			s.resolve(t)
		}
	}
	s.clearMarks()
	slices.Reverse(dst[start:])
	return dst
}
