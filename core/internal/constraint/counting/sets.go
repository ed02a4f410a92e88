package counting

import (
	"math/bits"

	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/constraint/throttle"
	"example.com/portfolio/core/internal/engine"
)

// bitSet is a set of variables or of values, by index.
type bitSet uint64

const maxSetValues = 64

func only(i int) bitSet { return 1 << (i & 63) }

func (b bitSet) first() int { return bits.TrailingZeros64(uint64(b)) }

func (b bitSet) last() int { return bits.Len64(uint64(b)) - 1 }

// hallSets makes all_different domain consistent (Régin, AAAI 1994) over at most
// 64 values, so that a domain is one word. It repairs a matching of variables to
// values, which stays valid on backtracking. From a value one reaches the values
// of its variable; a set that reaches no free value is a Hall set.
//
// A push is explained by the members' lack of every value outside the set, and
// linearly: another variable enters the set only if a member leaves it.
type hallSets struct {
	xs       []build.Expr
	values   []int64
	lits     []engine.Lit // by variable, then value; a tag is variable·64 + value
	domains  engine.Cell  // the first of one bitSet per variable
	throttle throttle.Throttle
	pushes   journal[hallSet]

	domain  [maxSetValues]bitSet
	valueOf [maxSetValues]bitSet // by variable: its one matched value, or none
	owner   [maxSetValues]uint8  // by matched value
	matched bitSet
}

// hallSet is variables that have only the given values. They outnumber them in a failure.
type hallSet struct{ members, values bitSet }

func postHallSets(b *build.Builder, xs []build.Expr, columns []column) {
	if len(xs) < 3 || len(columns) > maxSetValues {
		return
	}
	p := &hallSets{xs: xs, throttle: throttle.New(b.Options.Throttle), pushes: newJournal[hallSet](b)}
	for _, c := range columns {
		p.values = append(p.values, c.value)
	}
	id := b.Post(p, engine.Costly)
	for i, x := range xs {
		var domain bitSet
		for v, value := range p.values {
			l := b.Is(x, value)
			p.lits = append(p.lits, l)
			if !b.IsFalse(l) {
				domain |= only(v)
				b.Track(id, engine.Var(l.Not()), engine.Tag(i*maxSetValues+v))
			}
		}
		if cell := b.NewCell(int64(domain)); i == 0 {
			p.domains = cell
		}
	}
}

func (p *hallSets) Fork() engine.Propagator {
	fork := *p
	fork.pushes = p.pushes.fork()
	return &fork
}

func (p *hallSets) lit(x, v int) engine.Lit { return p.lits[x*len(p.values)+v] }

func (p *hallSets) Propagate(s *engine.Propagation) bool {
	s.Spend(len(s.Changes()) >> 1)
	for _, tag := range s.Changes() {
		cell := p.domains + engine.Cell(tag/maxSetValues)
		s.Set(cell, s.Get(cell)&^int64(only(int(tag))))
	}
	return p.throttle.Run(s, p.propagate)
}

func (p *hallSets) propagate(s *engine.Propagation) bool {
	s.Spend(2 * len(p.xs))
	var open, unmatched bitSet
	for x := range p.xs {
		d := bitSet(s.Get(p.domains + engine.Cell(x)))
		p.domain[x] = d
		if d&(d-1) != 0 {
			open |= only(x)
		}
		if d&p.valueOf[x] == 0 {
			p.matched &^= p.valueOf[x]
			p.valueOf[x] = 0
			unmatched |= only(x)
		}
	}
	for ; unmatched != 0; unmatched &= unmatched - 1 {
		if x, seen := unmatched.first(), bitSet(0); !p.augment(x, &seen) {
			return s.Fail(p.pushes.reason(s, hallSet{p.owners(seen) | only(x), seen}))
		}
	}
	for trapped := p.trappedValues(open); trapped != 0; {
		hall := p.reach(trapped.first())
		component := p.reaching(only(trapped.first()), hall)
		trapped &^= component
		s.Spend(bits.OnesCount64(uint64(hall)))
		if !p.prune(s, hallSet{p.owners(hall), hall}, component, open) {
			return false
		}
	}
	return true
}

// augment finds x a value, moving other variables on to values not yet seen.
func (p *hallSets) augment(x int, seen *bitSet) bool {
	choice := p.domain[x] &^ p.matched
	for choice == 0 {
		untried := p.domain[x] &^ *seen
		if untried == 0 {
			return false
		}
		v := untried.first()
		if *seen |= only(v); p.augment(int(p.owner[v]), seen) {
			choice = only(v)
		}
	}
	v := choice.first()
	p.valueOf[x], p.owner[v] = only(v), uint8(x)
	p.matched |= only(v)
	return true
}

// trappedValues returns the values of open variables that reach no free value.
// Those of fixed variables are left to takenValues, which has run already.
func (p *hallSets) trappedValues(open bitSet) bitSet {
	var values bitSet
	for ; open != 0; open &= open - 1 {
		values |= p.valueOf[open.first()]
	}
	return values &^ p.reaching(^p.matched, values)
}

// reach returns the values that v reaches, all of which are matched.
func (p *hallSets) reach(v int) bitSet {
	reached, done := only(v), bitSet(0)
	for reached != done {
		w := (reached &^ done).first()
		reached, done = reached|p.domain[p.owner[w]], done|only(w)
	}
	return reached
}

// reaching returns targets, and the values among within that reach them.
func (p *hallSets) reaching(targets, within bitSet) bitSet {
	for before := bitSet(0); targets != before; {
		before = targets
		for rest := within &^ targets; rest != 0; rest &= rest - 1 {
			if v := rest.first(); p.domain[p.owner[v]]&targets != 0 {
				targets |= only(v)
			}
		}
	}
	return targets
}

func (p *hallSets) owners(values bitSet) (owners bitSet) {
	for ; values != 0; values &= values - 1 {
		owners |= only(int(p.owner[values.first()]))
	}
	return owners
}

// prune takes some of a Hall set's values from the open variables outside it.
func (p *hallSets) prune(s *engine.Propagation, hall hallSet, values, open bitSet) bool {
	why := engine.Given
	for others := open &^ hall.members; others != 0; others &= others - 1 {
		x := others.first()
		for lost := p.domain[x] & values; lost != 0; lost &= lost - 1 {
			if why == engine.Given {
				why = p.pushes.reason(s, hall)
			}
			if !s.Assign(p.lit(x, lost.first()).Not(), why) {
				return false
			}
		}
	}
	return true
}

func (p *hallSets) Explain(s *engine.Domains, dst []engine.Atom, _ engine.Atom, hint engine.Hint, _ engine.Time) []engine.Atom {
	hall := p.pushes.entries[hint]
	lo, hi := hall.values.first(), hall.values.last()
	holes := (only(hi) - only(lo)) &^ hall.values
	for members := hall.members; members != 0; members &= members - 1 {
		x := members.first()
		dst = append(dst, p.xs[x].AtLeast(p.values[lo]), p.xs[x].AtMost(p.values[hi]))
		for rest := holes; rest != 0; rest &= rest - 1 {
			if l := p.lit(x, rest.first()); l != engine.False {
				dst = append(dst, s.Atom(l.Not()))
			}
		}
	}
	return dst
}

func (p *hallSets) ExplainLinear(_ *engine.Domains, dst *engine.Inequality, push engine.Atom, hint engine.Hint, _ engine.Time) bool {
	hall := p.pushes.entries[hint]
	if push == engine.Never {
		dst.Bound = -1
	} else {
		dst.AddBool(1, engine.Lit(push.Var).Not())
	}
	for members := hall.members; members != 0; members &= members - 1 {
		for v := range p.values {
			if l := p.lit(members.first(), v); hall.values&only(v) == 0 && l != engine.False {
				dst.AddBool(-1, l)
			}
		}
	}
	return true
}
