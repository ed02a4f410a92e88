package arithmetic

import (
	"math"

	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
)

func postSquare(b *build.Builder, x, z build.Expr) {
	limit := root(engine.MaxValue)
	b.Within(x, -limit, limit)
	b.Within(z, 0, engine.MaxValue)
	if !b.Infeasible() {
		p := &square{x: b.Var(magnitude(b, x)), z: b.Var(z)}
		postOnBounds(b, p, p.x, p.z)
	}
}

// square enforces z = x² for x ≥ 0, bounds consistently and in constant time. A
// push is explained by the weakest bound of the other variable. Its row is a line
// under the parabola, which needs no condition, or a chord above it.
type square struct{ x, z engine.Var }

const (
	squareUp engine.Hint = iota
	squareDown
	rootUp
	rootDown
)

// root returns the square root of n ≥ 0, rounded down.
func root(n int64) int64 {
	r := int64(math.Sqrt(float64(n)))
	for r*r > n {
		r--
	}
	for (r+1)*(r+1) <= n {
		r++
	}
	return r
}

// rootAbove returns the least r ≥ 0 with r² ≥ n.
func rootAbove(n int64) int64 {
	if n <= 0 {
		return 0
	}
	return root(n-1) + 1
}

func (p *square) Fork() engine.Propagator { return p }

func (p *square) Propagate(s *engine.Propagation) bool {
	x, z := p.x, p.z
	return raise(s, x, rootAbove(s.Min(z)), rootUp) && lower(s, x, root(s.Max(z)), rootDown) &&
		raise(s, z, s.Min(x)*s.Min(x), squareUp) && lower(s, z, s.Max(x)*s.Max(x), squareDown)
}

func (p *square) Explain(_ *engine.Domains, dst []engine.Atom, want engine.Atom, hint engine.Hint, _ engine.Time) []engine.Atom {
	switch beyond := 1 - want.Min; hint {
	case squareUp:
		return append(dst, engine.AtLeast(p.x, rootAbove(want.Min)))
	case squareDown:
		return append(dst, engine.AtMost(p.x, root(-want.Min)))
	case rootUp:
		return append(dst, engine.AtLeast(p.z, beyond*beyond+1))
	default:
		return append(dst, engine.AtMost(p.z, beyond*beyond-1))
	}
}

func (p *square) ExplainLinear(s *engine.Domains, dst *engine.Inequality, push engine.Atom, hint engine.Hint, at engine.Time) bool {
	// Each row is the line through the parabola at u and v.
	u, v, side := s.MinAt(p.x, at), s.MaxAt(p.x, at), int64(1)
	switch hint {
	case squareUp:
		v = u + 1
	case rootDown:
		u, v = -push.Min, 1-push.Min
	case rootUp:
		side = -1
		v = push.Min - 1
		dst.When(engine.AtLeast(p.x, u), push.Not())
	default:
		side = -1
		dst.When(engine.AtLeast(p.x, u), engine.AtMost(p.x, v))
	}
	dst.Add(side*(u+v), p.x)
	dst.Add(-side, p.z)
	var fits bool
	dst.Bound, fits = arith.Mul(side*u, v)
	return fits
}
