package counting

import (
	"cmp"
	"slices"

	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/constraint/throttle"
	"example.com/portfolio/core/internal/engine"
)

// hallIntervals makes all_different bounds consistent, in about linear time while
// the order of the bounds changes little. It gives each variable, by rising upper
// bound, the least free value; a run of taken values that ends at that bound is a
// Hall interval (López-Ortiz, Quimper, Tromp and van Beek, IJCAI 2003).
//
// A push is explained by the shortest Hall interval that makes it, with each
// member's bounds widened to the interval (Downing, Feydy and Stuckey, ACSC 2012),
// and linearly by the least sum that the members can have.
type hallIntervals struct {
	sides    [2][]build.Expr // the variables, and their negations
	throttle throttle.Throttle
	pushes   journal[hallPush]

	byMin, byMax []keyed
	firstSlot    []int32 // by variable: the slot of its lower bound
	slots        []valueSlot
	halls        []slotRange // disjoint and ascending
	members      []keyed
}

// keyed is a variable with one of its bounds.
type keyed struct {
	bound int64
	x     int32
}

// valueSlot is a value that the greedy assignment uses, or a gap between such values.
type valueSlot struct {
	value int64
	next  int32 // towards the first free slot from here up
	start int32 // of a free slot: the first of the taken slots just below it
}

type slotRange struct{ first, last int32 }

// hallPush says that a variable of a side had to pass the value last.
type hallPush struct {
	last    int64
	x, side int32
}

func postHallIntervals(b *build.Builder, xs []build.Expr) {
	p := &hallIntervals{throttle: throttle.New(b.Options.Throttle), pushes: newJournal[hallPush](b)}
	for i, x := range xs {
		p.sides[0], p.sides[1] = append(p.sides[0], x), append(p.sides[1], x.Neg())
		p.byMin, p.byMax = append(p.byMin, keyed{x: int32(i)}), append(p.byMax, keyed{x: int32(i)})
	}
	p.firstSlot = make([]int32, len(xs))
	id := b.Post(p, engine.Costly)
	for _, x := range xs {
		b.WakeOnBounds(id, x.Var)
	}
}

func (p *hallIntervals) Fork() engine.Propagator {
	return &hallIntervals{
		sides: p.sides, throttle: p.throttle, pushes: p.pushes.fork(),
		byMin: slices.Clone(p.byMin), byMax: slices.Clone(p.byMax), firstSlot: make([]int32, len(p.firstSlot)),
	}
}

func (p *hallIntervals) Propagate(s *engine.Propagation) bool { return p.throttle.Run(s, p.propagate) }

func (p *hallIntervals) propagate(s *engine.Propagation) bool {
	xs := p.sides[0]
	s.Spend(6 * len(xs))
	for k := range xs {
		p.byMin[k].bound, p.byMax[k].bound = xs[p.byMin[k].x].Min(s), xs[p.byMax[k].x].Max(s)
	}
	resort(p.byMin)
	resort(p.byMax)
	ok := p.raiseMinima(s, 0)
	p.mirror()
	ok = ok && p.raiseMinima(s, 1)
	p.mirror()
	return ok
}

func byBound(a, b keyed) int { return cmp.Compare(a.bound, b.bound) }

// resort sorts by insertion for as long as the items prove to be nearly in order.
func resort(items []keyed) {
	moves := 16 * len(items)
	for i, item := range items {
		j := i
		for ; j > 0 && items[j-1].bound > item.bound; j-- {
			items[j] = items[j-1]
		}
		items[j] = item
		if moves -= i - j; moves < 0 {
			slices.SortFunc(items, byBound)
			return
		}
	}
}

// mirror turns the sorted bounds into those of the other side.
func (p *hallIntervals) mirror() {
	for k := range p.byMin {
		lo, hi := &p.byMin[k], &p.byMax[len(p.byMax)-1-k]
		*lo, *hi = keyed{-hi.bound, hi.x}, keyed{-lo.bound, lo.x}
	}
}

// layOutSlots lists the values that any greedy assignment takes. Each stretch of
// consecutive ones ends in a slot that stays free.
func (p *hallIntervals) layOutSlots() []valueSlot {
	slots, next := p.slots[:0], p.byMin[0].bound
	add := func() {
		k := int32(len(slots))
		slots = append(slots, valueSlot{next, k, k})
	}
	for _, lo := range p.byMin {
		if lo.bound > next {
			add()
			next = lo.bound
		}
		p.firstSlot[lo.x] = int32(len(slots)) - int32(next-lo.bound)
		add()
		next++
	}
	add()
	p.slots = slots
	return slots
}

func freeSlot(slots []valueSlot, k int32) int32 {
	for slots[k].next != k {
		slots[k].next = slots[slots[k].next].next
		k = slots[k].next
	}
	return k
}

func (p *hallIntervals) raiseMinima(s *engine.Propagation, side int32) bool {
	slots := p.layOutSlots()
	p.halls = p.halls[:0]
	for _, hi := range p.byMax {
		first, x := p.firstSlot[hi.x], p.sides[side][hi.x]
		// A variable that finds no free value lies in a Hall interval, and fails here.
		if h, ok := p.hallAround(first); ok {
			if last := slots[h.last].value; last >= x.Min(s) &&
				!s.Push(x.AtLeast(last+1), p.pushes.reason(s, hallPush{last, hi.x, side})) {
				return false
			}
		}
		taken := freeSlot(slots, first)
		free, start := freeSlot(slots, taken+1), slots[taken].start
		slots[taken].next, slots[free].start = free, start
		if slots[free-1].value == hi.bound {
			n := len(p.halls)
			for n > 0 && p.halls[n-1].first >= start {
				n--
			}
			p.halls = append(p.halls[:n], slotRange{start, free - 1})
		}
	}
	return true
}

func (p *hallIntervals) hallAround(slot int32) (slotRange, bool) {
	lo, hi := 0, len(p.halls)
	for lo < hi {
		if mid := (lo + hi) >> 1; p.halls[mid].last < slot {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	if lo == len(p.halls) {
		return slotRange{}, false
	}
	return p.halls[lo], p.halls[lo].first <= slot
}

// interval returns the least value and the members of the shortest Hall interval
// behind a push.
func (p *hallIntervals) interval(s *engine.Domains, push hallPush, at engine.Time) (int64, []keyed) {
	xs := p.sides[push.side]
	s.Spend(2 * len(xs))
	inside, from := p.members[:0], int64(0)
	for i, x := range xs {
		if least := x.At(s.MinAt(x.Var, at)); int32(i) == push.x {
			from = least
		} else if least > push.last-int64(len(xs)) && x.At(s.MaxAt(x.Var, at)) <= push.last {
			inside = append(inside, keyed{-least, int32(i)})
		}
	}
	slices.SortFunc(inside, byBound)
	p.members = inside
	for k := 0; ; k++ {
		if first := push.last - int64(k); first <= from && first <= -inside[k].bound {
			return first, inside[:k+1]
		}
	}
}

func (p *hallIntervals) Explain(s *engine.Domains, dst []engine.Atom, _ engine.Atom, hint engine.Hint, at engine.Time) []engine.Atom {
	push := p.pushes.entries[hint]
	xs := p.sides[push.side]
	first, members := p.interval(s, push, at)
	for _, m := range members {
		dst = append(dst, xs[m.x].AtLeast(first), xs[m.x].AtMost(push.last))
	}
	return append(dst, xs[push.x].AtLeast(first))
}

// ExplainLinear says that k + 1 distinct values from first up add up to at least
// first + … + (first + k). It declines where that would not move the bound.
func (p *hallIntervals) ExplainLinear(s *engine.Domains, dst *engine.Inequality, _ engine.Atom, hint engine.Hint, at engine.Time) bool {
	push := p.pushes.entries[hint]
	xs := p.sides[push.side]
	first, members := p.interval(s, push, at)
	k, fits := int64(len(members)), true
	dst.Bound = -k * (k + 1) / 2
	add := func(x build.Expr) {
		dst.When(x.AtLeast(first))
		dst.Add(-x.Scale, x.Var)
		shift, shiftFits := arith.Add(x.Offset, -first)
		bound, boundFits := arith.Add(dst.Bound, shift)
		dst.Bound, fits = bound, fits && shiftFits && boundFits
	}
	lacking := k * (k + 1) / 2
	for _, m := range members {
		x := xs[m.x]
		add(x)
		lacking -= x.At(s.MaxAt(x.Var, at)) - first
	}
	x := xs[push.x]
	add(x)
	return fits && lacking > x.At(s.MinAt(x.Var, at))-first
}
