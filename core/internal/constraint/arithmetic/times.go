package arithmetic

import (
	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
)

func init() { register("int_times", postTimes) }

func postTimes(b *build.Builder, x, y, z build.Expr) {
	s := &b.Domains
	if x.Max(s) <= 0 {
		x, z = x.Neg(), z.Neg()
	}
	if y.Max(s) <= 0 {
		y, z = y.Neg(), z.Neg()
	}
	if y.Max(s)-y.Min(s) < x.Max(s)-x.Min(s) {
		x, y = y, x
	}
	natural := x.Min(s) >= 0 && y.Min(s) >= 0
	switch {
	case x.Fixed(s):
		b.Equal(engine.True, []build.Term{{Coef: x.Min(s), Expr: y}, {Coef: -1, Expr: z}}, 0)
	case x == y:
		postSquare(b, x, z)
	case x == y.Neg():
		postSquare(b, x, z.Neg())
	case natural && x.Max(s) == 1:
		postGate(b, x, y, z)
	default:
		p := &product{x: b.Var(x), y: b.Var(y), z: b.Var(z), mirrors: allSigns}
		if natural {
			p.mirrors = 1
			b.Raise(p.z, 0, engine.Given)
		}
		postOnBounds(b, p, p.x, p.y, p.z)
	}
}

// postGate adds z = on · y, for a 0/1 factor and y ≥ 0, as bounds consistent rows.
func postGate(b *build.Builder, on, y, z build.Expr) {
	b.Within(z, 0, y.Max(b))
	b.LessEq(engine.True, difference(z, y), 0)
	b.LessEq(b.Is(on, 1), difference(y, z), 0)
	b.LessEq(engine.True, []build.Term{{Coef: 1, Expr: z}, {Coef: -z.Max(b), Expr: on}}, 0)
}

// product enforces z = x · y on bounds, in constant time. Under each choice of
// signs, and for X, Y ≥ 0, every push but one completes one of two nogoods:
//
//	x ≥ X, y ≥ Y, z < X·Y
//	x ≤ X, y ≤ Y, z > X·Y, and x ≥ 0 or y ≥ 0
//
// An explanation is that nogood with the weakest bounds. A linear explanation
// freezes one factor at its bound (Baauw, Flippo and Demirović 2025), or is one of
// McCormick's planes if the store wants tight rows.
type product struct {
	x, y, z engine.Var
	mirrors signs // how many choices of signs can occur
}

const (
	productUp rule = iota
	productDown
	factorUp
	factorDown
	productHull // z down, while both factors have both signs

	swapped rule = 8 // added to a rule: x and y change places
)

func (p *product) Fork() engine.Propagator { return p }

func (p *product) Propagate(s *engine.Propagation) bool {
	for m := range p.mirrors {
		x, y, z := m.apply(p.x, p.y, p.z)
		if s.Max(x) < 0 || s.Max(y) < 0 {
			continue
		}
		s.Spend(3)
		least, most := arith.SatMul(s.Min(x), s.Min(y)), arith.SatMul(s.Max(x), s.Max(y))
		var ok bool
		switch signedX, signedY := s.Min(x) < 0, s.Min(y) < 0; {
		case signedX && signedY:
			ok = lower(s, z, max(least, most), m.hint(productHull))
		case signedX || signedY:
			ok = lower(s, z, most, m.hint(productDown))
		default:
			ok = raise(s, z, least, m.hint(productUp)) && lower(s, z, most, m.hint(productDown))
		}
		if !ok || !boundFactor(s, x, y, z, m, 0) || !boundFactor(s, y, x, z, m, swapped) {
			return false
		}
	}
	return true
}

// boundFactor pushes x. It multiplies first, as most calls have nothing to divide for.
func boundFactor(s *engine.Propagation, x, y, z engine.Var, m signs, side rule) bool {
	if least, limit := s.Min(y), s.Max(z); least >= 0 && s.Max(x) >= 0 && arith.SatMul(s.Max(x), least) > limit {
		most := int64(-1)
		if limit >= 0 {
			most = limit / least
		}
		if !lower(s, x, most, m.hint(factorDown+side)) {
			return false
		}
	}
	most, need := s.Max(y), s.Min(z)
	if need <= 0 || most <= 0 || s.Min(x) < 0 && s.Min(y) < 0 || arith.SatMul(s.Min(x), most) >= need {
		return true
	}
	return raise(s, x, arith.CeilDiv(need, most), m.hint(factorUp+side))
}

func (p *product) decode(hint engine.Hint) (x, y, z engine.Var, r rule) {
	m, r := splitHint(hint)
	x, y, z = m.apply(p.x, p.y, p.z)
	if r >= swapped {
		return y, x, z, r - swapped
	}
	return x, y, z, r
}

func (p *product) Explain(s *engine.Domains, dst []engine.Atom, want engine.Atom, hint engine.Hint, at engine.Time) []engine.Atom {
	x, y, z, r := p.decode(hint)
	switch r {
	case productUp:
		leastX := leastFactor(s, x, s.MinAt(y, at), want.Min, 0)
		return append(dst, engine.AtLeast(x, leastX), engine.AtLeast(y, leastFactor(s, y, leastX, want.Min, 0)))
	case factorDown:
		leastX := want.Not().Min
		leastY := leastFactor(s, y, leastX, s.MaxAt(z, at)+1, 0)
		return append(dst, engine.AtLeast(y, leastY), engine.AtMost(z, arith.SatMul(leastX, leastY)-1))
	case productDown:
		mostX := greatestFactor(s, x, max(s.MaxAt(y, at), 0), -want.Min)
		mostY := greatestFactor(s, y, mostX, -want.Min)
		return append(dst, engine.AtMost(x, mostX), engine.AtMost(y, mostY), eitherNatural(s, x, y, at))
	case factorUp:
		mostX := max(want.Min-1, 0)
		mostY := greatestFactor(s, y, mostX, s.MinAt(z, at)-1)
		return append(dst, engine.AtMost(y, mostY), engine.AtLeast(z, mostX*mostY+1), eitherNatural(s, x, y, at))
	}
	for _, v := range [...]engine.Var{x, x.Neg(), y, y.Neg()} {
		dst = append(dst, engine.AtLeast(v, s.MinAt(v, at)))
	}
	return dst
}

// leastFactor returns the weakest bound x ≥ X, not below floor, with X · other ≥ need.
func leastFactor(s *engine.Domains, x engine.Var, other, need, floor int64) int64 {
	if floor = max(floor, s.RootMin(x)); arith.SatMul(floor, other) >= need {
		return floor
	}
	return arith.CeilDiv(need, other)
}

// greatestFactor returns the weakest bound x ≤ X, not below 0, with X · other ≤ limit.
func greatestFactor(s *engine.Domains, x engine.Var, other, limit int64) int64 {
	if ceiling := max(s.RootMax(x), 0); arith.SatMul(ceiling, other) <= limit {
		return ceiling
	}
	return limit / other
}

// eitherNatural returns x ≥ 0 or y ≥ 0, whichever held at the time.
func eitherNatural(s *engine.Domains, x, y engine.Var, at engine.Time) engine.Atom {
	if s.RootMin(y) >= 0 || s.MinAt(x, at) < 0 {
		x = y
	}
	return engine.AtLeast(x, 0)
}

func (p *product) ExplainLinear(s *engine.Domains, dst *engine.Inequality, push engine.Atom, hint engine.Hint, at engine.Time) bool {
	x, y, z, r := p.decode(hint)
	if r == productHull {
		return false
	}
	// The row keeps x, which must not be negative, and freezes y. A push of z
	// freezes the narrower factor. A pushed factor is frozen only if it has to be.
	ofFactor := r == factorUp || r == factorDown
	narrower := s.RootMax(x)-s.RootMin(x) < s.RootMax(y)-s.RootMin(y)
	swap := s.MinAt(x, at) < 0 || !ofFactor && narrower && s.MinAt(y, at) >= 0
	if swap {
		x, y = y, x
	}
	if r == productDown || r == factorUp {
		y, z = y.Neg(), z.Neg()
	}
	// x ≥ K, y ≥ L ⇒ L·x + K·y − K·L ≤ z, where the paper has K = 0.
	k, l := int64(0), s.MinAt(y, at)
	if swap && ofFactor {
		l = push.Not().Min
	}
	if s.TightRows && (!swap || !ofFactor) {
		k = s.MinAt(x, at)
	}
	dst.When(engine.AtLeast(x, k), engine.AtLeast(y, l))
	dst.Add(l, x)
	dst.Add(k, y)
	dst.Add(-1, z)
	var fits bool
	dst.Bound, fits = arith.Mul(k, l)
	return fits
}
