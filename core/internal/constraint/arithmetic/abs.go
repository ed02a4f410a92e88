package arithmetic

import (
	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/model"
)

func init() {
	build.Register("int_abs", func(b *build.Builder, c model.Constraint) {
		x, z := b.Expr(c.Var(0)), b.Expr(c.Var(1))
		if c.WantsDomain && tabulates(b, x) {
			b.Tabulate(x, z, arith.Abs)
		} else {
			postAbs(b, x, z)
		}
	})
}

func postAbs(b *build.Builder, x, z build.Expr) {
	if x.Max(b) <= 0 {
		x = x.Neg()
	}
	if x.Min(b) >= 0 {
		b.Equal(engine.True, difference(x, z), 0)
		return
	}
	b.Within(z, 0, reach(b, x))
	b.LessEq(engine.True, difference(x, z), 0)
	b.LessEq(engine.True, difference(x.Neg(), z), 0)
	p := &absolute{x: b.Var(x), z: b.Var(z)}
	id := b.Post(p, engine.Cheap)
	b.WakeOnBounds(id, p.x)
	b.WakeOnMin(id, p.z)
}

// magnitude returns |x|, as a new variable if x has both signs.
func magnitude(b *build.Builder, x build.Expr) build.Expr {
	switch {
	case x.Min(b) >= 0:
		return x
	case x.Max(b) <= 0:
		return x.Neg()
	}
	z := fresh(b, 0, reach(b, x))
	postAbs(b, x, z)
	return z
}

// absolute enforces z ≤ |x|, in constant time. With the rows z ≥ x and z ≥ −x it
// is bounds consistent. Explanations take the weakest bounds. The rows are
// x ≥ 0 ⇒ z ≤ x and its mirror (Baauw, Flippo and Demirović 2025); while x has both
// signs, the tight row is the chord between its bounds.
type absolute struct{ x, z engine.Var }

const (
	magnitudeDown rule = iota
	awayFromZero
)

func (p *absolute) Fork() engine.Propagator { return p }

func (p *absolute) Propagate(s *engine.Propagation) bool {
	x, m := p.x, signs(0)
	if s.Max(x) < -s.Min(x) {
		x, m = x.Neg(), 1
	}
	return lower(s, p.z, s.Max(x), m.hint(magnitudeDown)) &&
		(s.Min(x) <= -s.Min(p.z) || raise(s, x, s.Min(p.z), m.hint(awayFromZero)))
}

func (p *absolute) decode(hint engine.Hint) (engine.Var, rule) {
	m, r := splitHint(hint)
	return p.x ^ engine.Var(m), r
}

func (p *absolute) Explain(s *engine.Domains, dst []engine.Atom, want engine.Atom, hint engine.Hint, at engine.Time) []engine.Atom {
	x, r := p.decode(hint)
	if r == magnitudeDown {
		return append(dst, engine.AtMost(x, -want.Min), engine.AtLeast(x, want.Min))
	}
	least := max(want.Min, 1-s.MinAt(x, at))
	return append(dst, engine.AtLeast(p.z, least), engine.AtLeast(x, 1-least))
}

func (p *absolute) ExplainLinear(s *engine.Domains, dst *engine.Inequality, _ engine.Atom, hint engine.Hint, at engine.Time) bool {
	x, r := p.decode(hint)
	switch lo, hi := s.MinAt(x, at), s.MaxAt(x, at); {
	case lo >= 0 || !s.TightRows:
		dst.When(engine.AtLeast(x, 0))
	case r == awayFromZero:
		dst.When(engine.AtLeast(x, lo), engine.AtLeast(p.z, 1-lo))
	default:
		dst.When(engine.AtLeast(x, lo), engine.AtMost(x, hi))
		dst.Add(hi-lo, p.z)
		dst.Add(-hi-lo, x)
		var fits bool
		dst.Bound, fits = arith.Mul(-2*lo, hi)
		return fits
	}
	dst.Add(1, p.z)
	dst.Add(-1, x)
	return true
}
