package arithmetic

import (
	"sort"

	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
)

func init() { register("int_pow", postPow) }

// postPow adds z = x^y. Clauses settle the sign, the base 0 and negative exponents,
// and leave the magnitudes to a propagator.
func postPow(b *build.Builder, x, y, z build.Expr) {
	s := &b.Domains
	if y.Fixed(s) && y.Min(s) == 2 {
		postSquare(b, x, z)
		return
	}
	if x.Min(s) >= 0 {
		b.Within(z, 0, engine.MaxValue)
	} else {
		odd, half := b.NewBool(), fresh(b, y.Min(s)>>1, y.Max(s)>>1)
		b.Equal(engine.True, append(difference(b.Truth(odd), y), build.Term{Coef: 2, Expr: half}), 0)
		b.AddClause(b.AtLeast(z, 0), odd)
		b.AddClause(b.AtLeast(z, 0), b.AtMost(x, -1))
		b.AddClause(b.AtMost(z, 0), b.AtLeast(x, 0), odd.Not())
	}
	x, z = magnitude(b, x), magnitude(b, z)
	b.AddClause(b.AtLeast(x, 1), b.AtLeast(y, 0))
	b.AddClause(b.AtLeast(x, 1), b.AtMost(y, 0), b.AtMost(z, 0))
	b.AddClause(b.AtMost(x, 1), b.AtLeast(y, 0), b.AtMost(z, 0))
	b.AddClause(b.Is(x, 1).Not(), b.AtLeast(z, 1))
	b.AddClause(b.Is(y, 0).Not(), b.AtLeast(z, 1))
	// Rows state the linear cases, so that bounds which creep through them can be summed up.
	b.LessEq(b.AtLeast(y, 1), difference(x, z), 0)
	b.LessEq(b.Is(y, 1), difference(z, x), 0)
	p := &power{x: b.Var(x), y: b.Var(y), z: b.Var(z)}
	postOnBounds(b, p, p.x, p.y, p.z)
}

// power enforces z = x^y on bounds where it rises with both, for x ≥ 1 and y ≥ 0,
// and bounds z from above everywhere. It finds roots and logarithms by bisection,
// and explains a push by the bounds that it read.
type power struct{ x, y, z engine.Var }

// exponential returns x^y, cut off at MaxInt64, with x at least 1 and y at least 0.
func exponential(x, y int64) int64 {
	result := int64(1)
	for ; x > 1 && y > 0 && result <= engine.MaxValue; y-- {
		result = arith.SatMul(result, x)
	}
	return result
}

// firstWhere returns the least v from lo to hi at which a rising test holds, or hi + 1.
func firstWhere(lo, hi int64, test func(int64) bool) int64 {
	if lo > hi || test(lo) {
		return lo
	}
	return lo + int64(sort.Search(int(hi-lo+1), func(i int) bool { return test(lo + int64(i)) }))
}

func (p *power) Fork() engine.Propagator { return p }

func (p *power) Propagate(s *engine.Propagation) bool {
	s.Spend(40)
	x, y, z := p.x, p.y, p.z
	push := func(a, p, q engine.Atom) bool { return s.Holds(a) || s.Push(a, s.Because(0, p, q)) }
	reaches := func(x, y int64) bool { return exponential(x, y) >= s.Min(z) }
	exceeds := func(x, y int64) bool { return exponential(x, y) > s.Max(z) }
	leastX := func() int64 {
		return firstWhere(s.Min(x), s.Max(x), func(v int64) bool { return reaches(v, s.Max(y)) })
	}
	leastY := func() int64 {
		return firstWhere(s.Min(y), s.Max(y), func(v int64) bool { return reaches(s.Max(x), v) })
	}
	mostX := func() int64 {
		return firstWhere(max(s.Min(x), 1), s.Max(x), func(v int64) bool { return exceeds(v, s.Min(y)) }) - 1
	}
	mostY := func() int64 {
		return firstWhere(max(s.Min(y), 0), s.Max(y), func(v int64) bool { return exceeds(s.Min(x), v) }) - 1
	}
	return push(engine.AtMost(z, exponential(s.Max(x), s.Max(y))), s.Highest(x), s.Highest(y)) &&
		push(engine.AtLeast(x, leastX()), s.Highest(y), s.Lowest(z)) &&
		push(engine.AtLeast(y, leastY()), s.Highest(x), s.Lowest(z)) &&
		(s.Min(y) < 0 || push(engine.AtMost(x, mostX()), s.Lowest(y), s.Highest(z))) &&
		(s.Min(x) < 1 || push(engine.AtMost(y, mostY()), s.Lowest(x), s.Highest(z))) &&
		(s.Min(x) < 1 || s.Min(y) < 0 || push(engine.AtLeast(z, exponential(s.Min(x), s.Min(y))), s.Lowest(x), s.Lowest(y)))
}
