package ordering

import (
	"slices"

	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/model"
)

func init() {
	build.Register("portfolio_value_precede", func(b *build.Builder, c model.Constraint) {
		s, t, xs := c.Int(0), c.Int(1), b.Exprs(c.Vars(2))
		if s != t {
			postChain(b, []int64{s, t}, xs)
			return
		}
		for _, x := range xs {
			b.AddClause(b.Is(x, t).Not())
		}
	})
	build.Register("portfolio_value_precede_chain", func(b *build.Builder, c model.Constraint) {
		postChain(b, c.Ints(0), b.Exprs(c.Vars(1)))
	})
}

// postChain lets each value of order occur only after the one before it has.
func postChain(b *build.Builder, order []int64, xs []build.Expr) {
	const literalsPerPair = 12
	switch {
	case len(order) < 2:
	case b.Afford(literalsPerPair * int64(len(xs)) * int64(len(order))):
		encodeChain(b, order, xs)
	default:
		postChainScan(b, order, xs)
	}
}

// encodeChain keeps a Boolean per position and value: the value has occurred by
// here. They are the order encoding of how far the chain has come (Gange and
// Stuckey, "Sequential precede chain for value symmetry elimination", CP 2018).
// Over distinct variables, unit propagation is domain consistent for a pair, and
// for consecutive values that run to the top of the domains.
func encodeChain(b *build.Builder, order []int64, xs []build.Expr) {
	last := len(order) - 1
	ascending := isAscendingRange(order)
	before, after := slices.Repeat([]engine.Lit{engine.False}, last), make([]engine.Lit, last)
	for _, x := range xs {
		// Where every greater value comes later in the chain, a bound says more than a value.
		byBounds := ascending && x.Max(b) <= order[last]
		for k, value := range order {
			takes := b.Is(x, value)
			reaches := takes
			if byBounds {
				reaches = b.AtLeast(x, value)
			}
			allowed := engine.True
			if k > 0 {
				allowed = before[k-1]
			}
			b.AddClause(reaches.Not(), allowed)
			if k == last {
				break
			}
			after[k] = either(b, before[k], takes)
			b.AddClause(reaches.Not(), after[k])
			b.AddClause(after[k].Not(), allowed)
		}
		before, after = after, before
	}
}

func isAscendingRange(values []int64) bool {
	for k := 1; k < len(values); k++ {
		if values[k] <= values[k-1] || values[k]-1 != values[k-1] {
			return false
		}
	}
	return true
}

// either returns a literal for p ∨ q. The caller adds that q implies it.
func either(b *build.Builder, p, q engine.Lit) engine.Lit {
	switch {
	case b.IsTrue(p) || b.IsFalse(q):
		return p
	case b.IsTrue(q) || b.IsFalse(p):
		return q
	}
	or := b.NewBool()
	b.AddRowClause(p.Not(), or)
	b.AddRowClause(or.Not(), p, q)
	return or
}
