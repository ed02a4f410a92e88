package counting

import (
	"math"
	"slices"

	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
)

// takenBounds is all_different for so many variables that a literal for each of their
// values would fill the memory. It moves a bound past a run of taken values in one push,
// and leaves the taken values between the bounds where they are.
//
// A search that picks such values would collide with them at every other step. After a few
// collisions, a value that is taken therefore leaves every domain, at the price of literals.
type takenBounds struct {
	xs    []build.Expr
	least int64 // of all values

	// By value − least: the last variable that took it. It counts while that is so fixed.
	takers     []int32
	started    bool
	collisions int
	fresh      []int32     // the variables that this run found fixed
	passed     [2]valueRun // by side: taken values that this run has walked over
}

// valueRun is the values from..to−1, negated on the upper side.
type valueRun struct{ from, to int64 }

// A hint is a variable, times four, and what is known of it.
const (
	passesUpwards engine.Hint = iota
	passesDownwards
	takesValue
	hintBits = 2
)

const patientCollisions = 16

// IsLarge reports whether xs are too many, with too many values, for a literal of each.
func IsLarge(b *build.Builder, xs []build.Expr) bool {
	limit, values := int64(b.Options.LightAbove), int64(0)
	for _, x := range xs {
		values += min(b.Size(x.Var), math.MaxInt32)
	}
	return int64(len(xs)) > limit && values > limit*limit
}

// postTakenBounds reports false, and adds nothing, if the values are spread too thinly.
func postTakenBounds(b *build.Builder, xs []build.Expr) bool {
	const valuesPerVariable = 256
	least, most := xs[0].Min(b), xs[0].Max(b)
	for _, x := range xs {
		least, most = min(least, x.Min(b)), max(most, x.Max(b))
	}
	if most-least >= valuesPerVariable*int64(len(xs)) {
		return false
	}
	id := b.Post(&takenBounds{xs: xs, least: least, takers: make([]int32, most-least+1)}, engine.Cheap)
	for i, x := range xs {
		b.Track(id, x.Var, engine.Tag(i))
		b.Track(id, x.Var.Neg(), engine.Tag(i))
	}
	return true
}

func (p *takenBounds) Fork() engine.Propagator {
	return &takenBounds{xs: p.xs, least: p.least, takers: slices.Clone(p.takers), started: p.started}
}

// taker returns the variable that has taken a value.
func (p *takenBounds) taker(s *engine.Domains, value int64) (int32, bool) {
	i := p.takers[value-p.least]
	return i, p.xs[i].Min(s) == value && p.xs[i].Fixed(s)
}

func (p *takenBounds) Propagate(s *engine.Propagation) bool {
	moved := s.Changes()
	if !p.started {
		p.started, moved = true, make([]engine.Tag, len(p.xs))
		for i := range moved {
			moved[i] = engine.Tag(i)
		}
	}
	s.Spend(len(moved))
	p.fresh, p.passed = p.fresh[:0], [2]valueRun{}
	for _, i := range moved {
		if p.xs[i].Fixed(s) && !p.take(s, int32(i)) {
			return false
		}
	}
	if len(p.fresh) == 0 {
		return !slices.ContainsFunc(moved, func(i engine.Tag) bool { return !p.passTaken(s, int32(i)) })
	}
	s.Spend(len(p.xs))
	for i := range p.xs {
		if !p.passTaken(s, int32(i)) {
			return false
		}
	}
	return p.collisions < patientCollisions || p.removeFresh(s)
}

// take notes the value of a fixed variable, and fails if another has it.
func (p *takenBounds) take(s *engine.Propagation, i int32) bool {
	value := p.xs[i].Min(s)
	if other, taken := p.taker(&s.Domains, value); taken && other != i {
		p.collisions++
		return s.Fail(s.Because(0, s.AppendFixed(s.AppendFixed(nil, p.xs[i].Var), p.xs[other].Var)...))
	}
	p.takers[value-p.least] = i
	if n := len(p.fresh); n == 0 || p.fresh[n-1] != i {
		p.fresh = append(p.fresh, i)
	}
	return true
}

// side returns variable i as one side sees it, and the sign of its values there.
func (p *takenBounds) side(i int32, side engine.Hint) (build.Expr, int64) {
	if side == passesDownwards {
		return p.xs[i].Neg(), -1
	}
	return p.xs[i], 1
}

// passTaken moves both bounds of an open variable to values that are free.
func (p *takenBounds) passTaken(s *engine.Propagation, i int32) bool {
	for side := passesUpwards; side <= passesDownwards && !p.xs[i].Fixed(s); side++ {
		x, sign := p.side(i, side)
		from, last, known := x.Min(s), x.Max(s), &p.passed[side]
		free := from
		for free <= last {
			if known.from <= free && free < known.to {
				free = known.to
			} else if _, taken := p.taker(&s.Domains, sign*free); taken {
				free++
				s.Spend(1)
			} else {
				break
			}
		}
		if free == from {
			continue
		}
		*known = valueRun{from, free}
		if !s.Push(x.AtLeast(min(free, last+1)), s.Lazy(engine.Hint(i)<<hintBits|side)) {
			return false
		}
	}
	return true
}

// removeFresh takes the values that were just taken from the insides of all domains.
func (p *takenBounds) removeFresh(s *engine.Propagation) bool {
	for _, i := range p.fresh {
		s.Spend(len(p.xs))
		value, why := p.xs[i].Min(s), s.Lazy(engine.Hint(i)<<hintBits|takesValue)
		for _, x := range p.xs {
			if v, ok := x.Solve(value); ok && s.Min(x.Var) < v && v < s.Max(x.Var) && !s.Remove(x.Var, v, why) {
				return false
			}
		}
	}
	return true
}

func (p *takenBounds) Explain(s *engine.Domains, dst []engine.Atom, want engine.Atom, hint engine.Hint, at engine.Time) []engine.Atom {
	i, kind := int32(hint>>hintBits), hint&(1<<hintBits-1)
	if kind == takesValue {
		return s.AppendFixed(dst, p.xs[i].Var)
	}
	x, sign := p.side(i, kind)
	old := s.MinAt(x.Var, at)
	for v := old; v < want.Min; v++ {
		dst = s.AppendFixed(dst, p.xs[p.takers[sign*x.At(v)-p.least]].Var)
	}
	return append(dst, engine.AtLeast(x.Var, old))
}
