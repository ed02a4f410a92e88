package arithmetic

import (
	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
)

func init() { register("int_div", postDiv) }

func postDiv(b *build.Builder, n, d, q build.Expr) {
	s := &b.Domains
	if !b.AddClause(b.Is(d, 0).Not()) {
		return
	}
	// This comes before the signs are read: q may share its variable with d.
	b.Within(q, -reach(b, n), reach(b, n))
	if d.Max(s) < 0 {
		d, q = d.Neg(), q.Neg()
	}
	if n.Max(s) <= 0 {
		n, q = n.Neg(), q.Neg()
	}
	natural := n.Min(s) >= 0 && d.Min(s) > 0
	if natural {
		b.Within(q, 0, engine.MaxValue)
	}
	switch {
	case n == d:
		b.Within(q, 1, 1)
	case d.Fixed(s):
		divideByConstant(b, n, d.Min(s), q)
		divideByConstant(b, n.Neg(), d.Min(s), q.Neg())
	default:
		p := &quotient{n: b.Var(n), d: b.Var(d), q: b.Var(q), mirrors: allSigns}
		if natural {
			p.mirrors = 1
		}
		postOnBounds(b, p, p.n, p.d, p.q)
	}
}

// divideByConstant adds the half of q = n div d, for d > 0, that keeps q from being too great.
func divideByConstant(b *build.Builder, n build.Expr, d int64, q build.Expr) {
	excess := []build.Term{{Coef: d, Expr: q}, {Coef: -1, Expr: n}}
	if n.Min(b) >= 0 {
		b.LessEq(engine.True, excess, 0)
		return
	}
	b.LessEq(engine.True, excess, d-1)
	if n.Max(b) > 0 {
		b.LessEq(b.AtLeast(q, 1), excess, 0)
	}
}

// quotient enforces q = n div d on bounds, in constant time, where d ≠ 0. Under
// each choice of signs every push completes one of two nogoods:
//
//	q ≥ Q ≥ 1, d ≥ D ≥ 1, n < Q·D
//	q ≤ Q, Q ≥ 0, 1 ≤ d ≤ D, n ≥ (Q+1)·D
//
// An explanation is that nogood with the weakest bounds. A linear explanation
// freezes q or d at its bound (Baauw, Flippo and Demirović 2025).
type quotient struct {
	n, d, q engine.Var
	mirrors signs // how many choices of signs can occur
}

const (
	dividendUp rule = iota
	quotientDown
	divisorDown
	dividendDown
	quotientUp
	divisorUp
)

func (p *quotient) Fork() engine.Propagator { return p }

func (p *quotient) Propagate(s *engine.Propagation) bool {
	for m := range p.mirrors {
		n, d, q := m.apply(p.n, p.d, p.q)
		s.Spend(4)
		if s.Min(q) > 0 && !lower(s, d, max(s.Max(n), 0)/s.Min(q), m.hint(divisorDown)) {
			return false
		}
		if s.Min(d) <= 0 {
			continue
		}
		ok := lower(s, q, max(s.Max(n), 0)/s.Min(d), m.hint(quotientDown)) &&
			(s.Min(q) <= 0 || raise(s, n, arith.SatMul(s.Min(q), s.Min(d)), m.hint(dividendUp))) &&
			(s.Min(n) < s.Max(d) || raise(s, q, s.Min(n)/s.Max(d), m.hint(quotientUp))) &&
			(s.Max(q) < 0 || lower(s, n, arith.SatMul(s.Max(q)+1, s.Max(d))-1, m.hint(dividendDown))) &&
			(s.Max(q) < 0 || raise(s, d, s.Min(n)/(s.Max(q)+1)+1, m.hint(divisorUp)))
		if !ok {
			return false
		}
	}
	return true
}

func (p *quotient) Explain(s *engine.Domains, dst []engine.Atom, want engine.Atom, hint engine.Hint, at engine.Time) []engine.Atom {
	m, r := splitHint(hint)
	n, d, q := m.apply(p.n, p.d, p.q)
	switch r {
	case dividendUp:
		leastD := leastFactor(s, d, s.MinAt(q, at), want.Min, 1)
		return append(dst, engine.AtLeast(d, leastD), engine.AtLeast(q, leastFactor(s, q, leastD, want.Min, 1)))
	case quotientDown, divisorDown:
		other, beyond := d, want.Not().Min
		if r == divisorDown {
			other = q
		}
		least := leastFactor(s, other, beyond, s.MaxAt(n, at)+1, 1)
		return append(dst, engine.AtLeast(other, least), engine.AtMost(n, arith.SatMul(least, beyond)-1))
	case dividendDown:
		beyond := want.Not().Min
		mostD := greatestFactor(s, d, s.MaxAt(q, at)+1, beyond)
		dst = append(dst, engine.AtMost(d, mostD), engine.AtMost(q, beyond/mostD-1))
	case quotientUp:
		least := max(want.Min, 1)
		mostD := greatestFactor(s, d, least, s.MinAt(n, at))
		dst = append(dst, engine.AtMost(d, mostD), engine.AtLeast(n, least*mostD))
	default:
		mostQ := s.MaxAt(q, at)
		dst = append(dst, engine.AtMost(q, mostQ), engine.AtLeast(n, (mostQ+1)*(want.Min-1)))
	}
	return append(dst, engine.AtLeast(d, 1))
}

func (p *quotient) ExplainLinear(s *engine.Domains, dst *engine.Inequality, push engine.Atom, hint engine.Hint, at engine.Time) bool {
	m, r := splitHint(hint)
	n, d, q := m.apply(p.n, p.d, p.q)
	natural, positive := engine.AtLeast(n, 0), engine.AtLeast(d, 1)
	switch leastQ := s.MinAt(q, at); {
	case r <= quotientDown && s.MinAt(n, at) >= 0:
		dst.When(natural, engine.AtLeast(d, s.MinAt(d, at)))
		dst.Add(s.MinAt(d, at), q)
		dst.Add(-1, n)
	case r <= divisorDown:
		// A positive quotient does for the sign of n.
		if r == quotientDown {
			leastQ = push.Not().Min
		}
		dst.When(positive, engine.AtLeast(q, leastQ))
		dst.Add(leastQ, d)
		dst.Add(-1, n)
	case r == divisorUp || s.MinAt(n, at) < 0:
		mostQ := s.MaxAt(q, at)
		dst.When(positive, engine.AtMost(q, mostQ))
		dst.Add(1, n)
		dst.Add(-mostQ-1, d)
		dst.Bound = -1
	default:
		mostD := s.MaxAt(d, at)
		dst.When(natural, positive, engine.AtMost(d, mostD))
		dst.Add(1, n)
		dst.Add(-mostD, q)
		dst.Add(-1, d)
		dst.Bound = -1
	}
	return true
}
