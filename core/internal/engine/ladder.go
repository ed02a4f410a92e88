package engine

import (
	"slices"

	"example.com/portfolio/internal/model"
)

// ladder holds the literals of one integer variable, sorted by value. A bound
// that moves sets the literals that it passes at once, so a literal's truth is
// one array read, and a bound never rests on a removed value.
type ladder struct {
	rungs []rung
	// The number of rungs at or below the lower bound, and the upper bound.
	low, high int32
}

type rung struct {
	value   int64
	atLeast Lit // [x ≥ value], or noLiteral
	equal   Lit // [x = value], noLiteral, or gap
}

// Both are constants, so the loops below need not tell them from set literals.
const (
	noLiteral = True
	gap       = False // the domain lacks every value from this rung up to the next
)

func newLadder(domain model.Set) ladder {
	var l ladder
	for i, part := range domain[1:] {
		l.rungs = append(l.rungs, rung{value: domain[i].Max + 1, equal: gap}, rung{value: part.Min})
	}
	l.high = int32(len(l.rungs))
	return l
}

// below returns the number of rungs at or below v.
func (l *ladder) below(v int64) int {
	rungs := l.rungs
	if len(rungs) == 0 || v < rungs[0].value {
		return 0
	}
	// Most ladders that are searched often have a rung for every value.
	if i := uint64(v - rungs[0].value); i < uint64(len(rungs)) && rungs[i].value == v {
		return int(i) + 1
	}
	lo, hi := 1, len(rungs)
	for lo < hi {
		if mid := int(uint(lo+hi) >> 1); rungs[mid].value <= v {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	return lo
}

// covering returns the rung at v, or the gap that holds v, or nil.
func (l *ladder) covering(v int64) *rung {
	if n := l.below(v); n > 0 && (l.rungs[n-1].value == v || l.rungs[n-1].equal == gap) {
		return &l.rungs[n-1]
	}
	return nil
}

func (s *Propagation) fire(l Lit, t Time) {
	s.truth[l], s.truth[l^1] = 1, -1
	s.slots[l].last = t
	s.fired = append(s.fired, l)
}

// climb sets the literals that the lower bound of x passed in event t, and
// returns the least value from the bound up that is not removed.
func (s *Propagation) climb(l *ladder, x Var, old int64, t Time) int64 {
	rungs, bound, passed := l.rungs, s.min[x], reason(ByBound, x)
	i := int(l.low)
	if i > 0 && rungs[i-1].value == old && s.IsOpen(rungs[i-1].equal) {
		s.setBool(rungs[i-1].equal.Not(), passed)
	}
	for ; i < len(rungs) && rungs[i].value <= bound; i++ {
		r := &rungs[i]
		if r.atLeast != noLiteral {
			s.fire(r.atLeast, t)
		}
		if s.IsOpen(r.equal) && r.value < bound {
			s.setBool(r.equal.Not(), passed)
		}
	}
	l.low = int32(i)
	if i == 0 {
		return bound
	}
	s.noteFixing(&rungs[i-1], x)
	for i--; i < len(rungs) && s.IsFalse(rungs[i].equal) && rungs[i].value <= bound; i++ {
		if rungs[i].equal == gap {
			bound = rungs[i+1].value
		} else if rungs[i].value == bound {
			bound++
		}
	}
	return bound
}

// descend mirrors climb for the upper bound; x is the negated variable.
func (s *Propagation) descend(l *ladder, x Var, t Time) int64 {
	rungs, bound, passed := l.rungs, -s.min[x], reason(ByBound, x)
	i := int(l.high) - 1
	for ; i >= 0 && rungs[i].value > bound; i-- {
		r := &rungs[i]
		if r.atLeast != noLiteral {
			s.fire(r.atLeast.Not(), t)
		}
		if s.IsOpen(r.equal) {
			s.setBool(r.equal.Not(), passed)
		}
	}
	l.high = int32(i + 1)
	if i < 0 {
		return bound
	}
	s.noteFixing(&rungs[i], x.Neg())
	for ; i >= 0 && s.IsFalse(rungs[i].equal); i-- {
		if r := &rungs[i]; r.value == bound || r.equal == gap && rungs[i+1].value > bound {
			bound = r.value - 1
		} else {
			break
		}
	}
	return bound
}

func (s *Propagation) noteFixing(r *rung, x Var) {
	if s.IsOpen(r.equal) && r.value == s.Max(x) && r.value == s.min[x] {
		s.setBool(r.equal, Reason(ByFixing))
	}
}

// stepBack reopens the bound literals that x no longer passes.
func (s *Store) stepBack(l *ladder, x Var) {
	rungs := l.rungs
	if x.IsNeg() {
		for bound := -s.min[x]; int(l.high) < len(rungs) && rungs[l.high].value <= bound; l.high++ {
			s.reopen(rungs[l.high].atLeast)
		}
		return
	}
	for bound := s.min[x]; l.low > 0 && rungs[l.low-1].value > bound; l.low-- {
		s.reopen(rungs[l.low-1].atLeast)
	}
}

func (s *Store) reopen(l Lit) {
	if l != noLiteral {
		s.truth[l], s.truth[l^1] = 0, 0
	}
}

// channelValue moves the bounds after a value literal was set. The literal was
// open, so its value lies between two different bounds, and this cannot fail.
func (s *Propagation) channelValue(l Lit) {
	x, v := s.ValueOf(l)
	if l&1 == 0 {
		if s.min[x] < v {
			s.raiseInt(x, v, reason(ByValue, l))
		}
		if s.Max(x) > v {
			s.raiseInt(x.Neg(), -v, reason(ByValue, l))
		}
	} else if s.min[x] == v {
		s.raiseInt(x, v+1, Reason(ByHoles))
	} else if s.Max(x) == v {
		s.raiseInt(x.Neg(), 1-v, Reason(ByHoles))
	}
}

// explainHoles says why the bound of want.Var rose from old to want.Min.
func (s *Analysis) explainHoles(dst []Atom, want Atom, old int64) []Atom {
	dst = append(dst, Atom{want.Var, old})
	lo, hi := old, want.Min-1
	if want.Var.IsNeg() {
		lo, hi = -hi, -lo
	}
	l := s.ladderOf(want.Var)
	for _, r := range l.rungs[l.below(lo-1):] {
		if r.value > hi {
			break
		}
		if r.equal > gap {
			dst = append(dst, boolAtom(r.equal.Not()))
		}
	}
	return dst
}

func (s *Domains) ladderOf(x Var) *ladder { return &s.ladders[s.slots[x].link()] }

// noLadder is the link of every integer that has no rungs. That ladder stays empty.
const noLadder = 0

func (s *Domains) borrowsLadder(i int32) bool { return int(i) < len(s.borrowed) && s.borrowed[i] }

// ownLadder is ladderOf for a change of the rungs.
func (s *Domains) ownLadder(x Var) *ladder {
	switch i := s.slots[x].link(); {
	case i == noLadder:
		own := newRole(Integer, int32(len(s.ladders)))
		s.slots[x].role, s.slots[x^1].role = own, own
		s.ladders = append(s.ladders, ladder{})
	case s.borrowsLadder(i):
		s.ladders[i].rungs, s.borrowed[i] = slices.Clone(s.ladders[i].rungs), false
	}
	return s.ladderOf(x)
}
