package engine

import (
	"iter"
	"slices"
)

// Literal returns the literal of a, making it if need be, at any level. It lasts
// for good. What the root has decided gives True or False.
func (s *Loader) Literal(a Atom) Lit {
	l := s.store().transientLiteral(a)
	s.pin(l)
	return l
}

func (s *Domains) pin(l Lit) {
	s.slots[l].role |= pinned
	s.slots[l^1].role |= pinned
}

// transientLiteral returns a literal that lasts while a stored clause holds it.
func (s *Store) transientLiteral(a Atom) Lit {
	switch x := a.Var; {
	case a.Min <= s.baseMin(x):
		return True
	case a.Min > -s.baseMin(x.Neg()):
		return False
	case s.IsBool(x):
		return Lit(x)
	case x.IsNeg():
		return s.transientLiteral(a.Not()).Not()
	}
	r := s.rungAt(a.Var, a.Min)
	if r.atLeast == noLiteral {
		r.atLeast = s.newBoundLiteral(Atom{a.Var, r.value})
	}
	return r.atLeast
}

// baseMin is the strongest lower bound of x that nothing will undo.
func (s *Domains) baseMin(x Var) int64 {
	if len(s.levels) == 0 {
		return s.min[x]
	}
	return s.rootMin[x]
}

// FindLiteral returns the literal of a, if it has one.
func (s *Domains) FindLiteral(a Atom) (Lit, bool) {
	if s.IsBool(a.Var) {
		return Lit(a.Var), true
	}
	sign := Lit(a.Var & 1)
	if sign != 0 {
		a = a.Not()
	}
	if r := s.ladderOf(a.Var).covering(a.Min); r != nil && r.atLeast != noLiteral {
		return r.atLeast ^ sign, true
	}
	return True, false
}

// rungAt returns the rung that covers v, adding one if there is none.
func (s *Propagation) rungAt(x Var, v int64) *rung {
	l := s.ownLadder(x)
	if r := l.covering(v); r != nil {
		return r
	}
	i := l.below(v)
	l.rungs = slices.Insert(l.rungs, i, rung{value: v})
	if v <= s.Min(x) {
		l.low++
	}
	if v <= s.Max(x) {
		l.high++
	}
	return &l.rungs[i]
}

func (s *Store) newBoundLiteral(a Atom) Lit {
	var l Lit
	if n := len(s.spare); n > 0 {
		l, s.spare = s.spare[n-1], s.spare[:n-1]
	} else {
		l = Lit(s.newPair(BoundLiteral, 0, 0, 0))
	}
	s.truth[l], s.truth[l^1] = 0, 0
	for _, side := range [2]Atom{a, a.Not()} {
		s.slots[l] = slot{role: newRole(BoundLiteral, int32(side.Var))}
		s.min[l] = side.Min
		if s.Holds(side) {
			s.truth[l], s.truth[l^1] = 1, -1
			s.slots[l].last = s.TimeOf(side)
		}
		l = l.Not()
	}
	return l
}

// Equals returns the Boolean [x = v], making it if need be. Above the root it
// can be made only while x has v and another value, since it must have been
// open at every earlier level; see FindEquals.
func (s *Propagation) Equals(x Var, v int64) Lit {
	if x.IsNeg() {
		x, v = x.Neg(), -v
	}
	if l, ok := s.FindEquals(x, v); ok {
		return l
	}
	if !s.Has(x, v) || s.Fixed(x) {
		panic("engine: a value literal is made after the search has decided it")
	}
	l := Lit(s.newPair(ValueLiteral, int32(x), 0, 1))
	*s.values.at(int(l >> 1)) = v
	s.rungAt(x, v).equal = l
	return l
}

// FindEquals returns the Boolean [x = v] if it exists or the root decides it.
func (s *Domains) FindEquals(x Var, v int64) (Lit, bool) {
	if x.IsNeg() {
		x, v = x.Neg(), -v
	}
	switch lo, hi := s.baseMin(x), -s.baseMin(x.Neg()); {
	case v < lo || v > hi:
		return False, true
	case lo == hi:
		return True, true
	case s.IsBool(x):
		return Lit(x) ^ Lit(1-v), true
	}
	if r := s.ladderOf(x).covering(v); r != nil && r.equal != noLiteral {
		return r.equal, true
	}
	return False, false
}

// ValueOf returns the x and v of a value literal [x = v] or of its negation.
func (s *Domains) ValueOf(l Lit) (Var, int64) {
	return Var(s.slots[l].link()), *s.values.at(int(l >> 1))
}

// Has reports whether v is still a value of x.
func (s *Domains) Has(x Var, v int64) bool {
	if v < s.Min(x) || v > s.Max(x) {
		return false
	}
	if s.IsBool(x) {
		return true
	}
	if x.IsNeg() {
		v = -v
	}
	r := s.ladderOf(x).covering(v)
	return r == nil || !s.IsFalse(r.equal)
}

// Remove pushes x ≠ v. x must not be fixed to v unless [x = v] exists. The push
// is one of that literal, which is made if need be.
func (s *Propagation) Remove(x Var, v int64, why Reason) bool {
	return !s.Has(x, v) || s.Assign(s.Equals(x, v).Not(), why)
}

// RemoveRange takes the values lo..hi from x, at the root. It makes no literals.
func (s *Loader) RemoveRange(x Var, lo, hi int64) bool {
	if x.IsNeg() {
		x, lo, hi = x.Neg(), -hi, -lo
	}
	switch {
	case lo > hi || hi < s.Min(x) || lo > s.Max(x):
		return true
	case lo <= s.Min(x):
		return s.Raise(x, hi+1, Given)
	case hi >= s.Max(x):
		return s.Lower(x, lo-1, Given)
	}
	s.rungAt(x, hi+1)
	s.rungAt(x, lo)
	l := s.ladderOf(x)
	for i := l.below(lo) - 1; l.rungs[i].value <= hi; i++ {
		switch r := &l.rungs[i]; r.equal {
		case gap, noLiteral:
			r.equal = gap
		default:
			s.Assign(r.equal.Not(), Given) // it cannot be true, since x has other values
			s.rungAt(x, r.value+1)
		}
	}
	return true
}

// AppendFixed appends the atoms that say which value a fixed variable has.
func (s *Domains) AppendFixed(dst []Atom, x Var) []Atom {
	if l, ok := s.FindEquals(x, s.Min(x)); ok {
		return append(dst, boolAtom(l))
	}
	return append(dst, s.Lowest(x), s.Highest(x))
}

// Size returns the number of values that x has left.
func (s *Domains) Size(x Var) int64 {
	size := s.Max(x) - s.Min(x) + 1
	if size <= 2 {
		return size
	}
	l := s.ladderOf(x)
	s.Spend(int(l.high-l.low)>>3 + 1)
	for i := l.low; i < l.high; i++ {
		if equal := l.rungs[i].equal; equal == gap {
			size -= l.rungs[i+1].value - l.rungs[i].value
		} else {
			size += int64(s.truth[equal] >> 1)
		}
	}
	return size
}

// Runs yields the least and greatest value of each run of consecutive values
// that x has left, in ascending order. The domain must not change meanwhile.
func (s *Domains) Runs(x Var) iter.Seq2[int64, int64] {
	return func(yield func(lo, hi int64) bool) {
		from := s.Min(x)
		if !s.IsBool(x) {
			l := s.ladderOf(x)
			for k := l.low; k < l.high; k++ {
				i := k
				if x.IsNeg() {
					i = l.low + l.high - 1 - k
				}
				r := l.rungs[i]
				if !s.IsFalse(r.equal) {
					continue
				}
				first, last := r.value, r.value
				if r.equal == gap {
					last = l.rungs[i+1].value - 1
				}
				if x.IsNeg() {
					first, last = -last, -first
				}
				if first > from && !yield(from, first-1) {
					return
				}
				from = last + 1
			}
		}
		yield(from, s.Max(x))
	}
}

// reclaimLiterals frees the bound literals that are neither pinned nor in use.
func (s *Store) reclaimLiterals(used []bool) {
	for i := range s.ladders {
		if s.borrowsLadder(int32(i)) {
			continue
		}
		l := &s.ladders[i]
		kept, low, high := l.rungs[:0], l.low, l.high
		for j, r := range l.rungs {
			if lit := r.atLeast; lit != noLiteral && !used[lit>>1] && !s.slots[lit].isPinned() {
				s.slots[lit].role, s.slots[lit^1].role = role(Unused), role(Unused)
				s.spare = append(s.spare, lit)
				r.atLeast = noLiteral
			}
			endsGap := len(kept) > 0 && kept[len(kept)-1].equal == gap
			if r.atLeast != noLiteral || r.equal != noLiteral || endsGap {
				kept = append(kept, r)
				continue
			}
			if int32(j) < l.low {
				low--
			}
			if int32(j) < l.high {
				high--
			}
		}
		*l = ladder{kept, low, high}
	}
}
