package counting

import (
	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
)

// tally makes each load at least the weight of the items that are fixed to its
// value, and moves the bounds of open items off the values that lack room. With
// an equation on the sum of the loads, that enforces a bin packing or a
// cardinality constraint that is too large to encode. A run takes linear time,
// and a push is explained by the items in one bin.
type tally struct {
	items   []build.Expr
	weights []int64
	loads   []build.Expr
	// bins has the load of each value. Any other value counts towards loads[0].
	bins   map[int64]int32
	pushes journal[tallyPush]
	packed []int64 // by bin
}

// tallyPush says that the contents of a bin raised its load, or, unless item is
// noItem, kept an item from a value.
type tallyPush struct {
	bin, item int32
	was       engine.Atom // the bound that the item had at the value
}

const noItem = -1

// affordPairs reports whether each item may have a literal and a term for each of
// its bins.
func affordPairs(b *build.Builder, items []build.Expr, bins int) bool {
	const costPerPair = 2
	pairs := int64(0)
	for _, x := range items {
		pairs += min(b.Size(x.Var), int64(bins))
	}
	return b.Afford(costPerPair * pairs)
}

func postTally(b *build.Builder, items []build.Expr, weights []int64, loads []build.Expr, bins map[int64]int32) {
	p := &tally{
		items: items, weights: weights, loads: loads, bins: bins,
		pushes: newJournal[tallyPush](b), packed: make([]int64, len(loads)),
	}
	id := b.Post(p, engine.Medium)
	for _, x := range items {
		b.WakeOnBounds(id, x.Var)
	}
	for _, load := range loads {
		b.WakeOnMin(id, load.Var.Neg())
	}
}

func (p *tally) Fork() engine.Propagator {
	fork := *p
	fork.pushes, fork.packed = p.pushes.fork(), make([]int64, len(p.loads))
	return &fork
}

func (p *tally) Propagate(s *engine.Propagation) bool {
	s.Spend(3*len(p.items) + len(p.loads))
	clear(p.packed)
	for i, x := range p.items {
		if x.Fixed(s) {
			bin := p.bins[x.Min(s)]
			p.packed[bin] = arith.SatAdd(p.packed[bin], p.weights[i])
		}
	}
	for bin, load := range p.loads {
		if p.packed[bin] > load.Min(s) &&
			!s.Push(load.AtLeast(p.packed[bin]), p.pushes.reason(s, tallyPush{bin: int32(bin), item: noItem})) {
			return false
		}
	}
	for i, x := range p.items {
		if !p.skipFull(s, int32(i), x, 1) || !p.skipFull(s, int32(i), x.Neg(), -1) {
			return false
		}
	}
	return true
}

// skipFull raises x, which is an item times sign, past the bins without room for it.
func (p *tally) skipFull(s *engine.Propagation, item int32, x build.Expr, sign int64) bool {
	for !x.Fixed(s) {
		bin, listed := p.bins[sign*x.Min(s)]
		if !listed || p.weights[item] <= p.loads[bin].Max(s)-p.packed[bin] {
			break
		}
		s.Spend(3)
		was := s.Lowest(x.Var)
		if !s.Raise(x.Var, was.Min+1, p.pushes.reason(s, tallyPush{bin, item, was})) {
			return false
		}
	}
	return true
}

func (p *tally) Explain(s *engine.Domains, dst []engine.Atom, _ engine.Atom, hint engine.Hint, at engine.Time) []engine.Atom {
	push, weight := p.pushes.entries[hint], int64(0)
	s.Spend(2 * len(p.items))
	for i, x := range p.items {
		if s.MinAt(x.Var, at) == s.MaxAt(x.Var, at) && p.bins[x.Min(s)] == push.bin {
			dst, weight = s.AppendFixed(dst, x.Var), arith.SatAdd(weight, p.weights[i])
		}
	}
	if push.item == noItem {
		return dst
	}
	return append(dst, push.was, p.loads[push.bin].AtMost(arith.SatAdd(weight, p.weights[push.item])-1))
}
