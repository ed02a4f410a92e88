package build

import (
	"math/big"
	"slices"

	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/model"
)

type wideRelation uint8

const (
	wideLessEq wideRelation = iota
	wideGreater
	wideEqual
	wideNotEqual
)

// wideRow enforces condition ⇒ Σ terms ≤ bound on bounds, where the sums do not
// fit 64 bits. It is exact and slow. A push is explained by the other bounds.
type wideRow struct {
	condition engine.Lit
	terms     []wideTerm
	bound     *big.Int

	slack, product big.Int
}

type wideTerm struct {
	coef *big.Int // positive
	x    engine.Var
}

func (b *Builder) addWide(condition engine.Lit, terms []Term, bound int64, relation wideRelation) {
	switch relation {
	case wideLessEq:
		b.addWideRow(condition, terms, bound, 1, 0)
	case wideGreater:
		b.addWideRow(condition, terms, bound, -1, 1)
	case wideEqual:
		b.addWideRow(condition, terms, bound, 1, 0)
		b.addWideRow(condition, terms, bound, -1, 0)
	case wideNotEqual:
		less, greater := b.NewBool(), b.NewBool()
		b.AddClause(condition.Not(), less, greater)
		b.addWideRow(less, terms, bound, 1, 1)
		b.addWideRow(greater, terms, bound, -1, 1)
	}
}

// addWideRow adds condition ⇒ sign · (Σ given − bound) ≤ −margin.
func (b *Builder) addWideRow(condition engine.Lit, given []Term, bound, sign, margin int64) {
	times := func(factors ...int64) *big.Int {
		product := big.NewInt(sign)
		for _, f := range factors {
			product.Mul(product, big.NewInt(f))
		}
		return product
	}
	p := &wideRow{condition: condition, bound: times(bound)}
	p.bound.Sub(p.bound, big.NewInt(margin))
	index := map[engine.Var]int{}
	for _, t := range given {
		x := t.Expr.Var
		if b.Fixed(x) {
			p.bound.Sub(p.bound, times(t.Coef, t.Expr.Min(b)))
			continue
		}
		p.bound.Sub(p.bound, times(t.Coef, t.Expr.Offset))
		coef := times(t.Coef, t.Expr.Scale, 1-2*int64(x&1))
		if i, seen := index[x.Abs()]; seen {
			p.terms[i].coef.Add(p.terms[i].coef, coef)
		} else {
			index[x.Abs()], p.terms = len(p.terms), append(p.terms, wideTerm{coef, x.Abs()})
		}
	}
	p.terms = slices.DeleteFunc(p.terms, func(t wideTerm) bool { return t.coef.Sign() == 0 })
	divisor := new(big.Int)
	for _, t := range p.terms {
		divisor.GCD(nil, nil, divisor, t.coef)
	}
	if divisor.Sign() > 0 {
		p.bound.Div(p.bound, divisor)
	}
	id := b.Post(p, engine.Medium)
	b.WakeOnTrue(id, condition)
	for i := range p.terms {
		t := &p.terms[i]
		if t.coef.Sign() < 0 {
			t.x = t.x.Neg()
		}
		t.coef.Abs(t.coef).Div(t.coef, divisor)
		b.WakeOnMin(id, t.x)
	}
}

func (p *wideRow) Fork() engine.Propagator {
	return &wideRow{condition: p.condition, terms: p.terms, bound: p.bound}
}

// ofCondition is the hint of a push of the condition; other hints name a term.
const ofCondition engine.Hint = -1

func (p *wideRow) Propagate(s *engine.Propagation) bool {
	if s.IsFalse(p.condition) {
		return true
	}
	s.Spend(8 * len(p.terms))
	p.slack.Set(p.bound)
	for _, t := range p.terms {
		p.slack.Sub(&p.slack, p.product.Mul(t.coef, p.product.SetInt64(s.Min(t.x))))
	}
	if p.slack.Sign() < 0 {
		return s.Assign(p.condition.Not(), s.Lazy(ofCondition))
	}
	if !s.IsTrue(p.condition) {
		return true
	}
	for i, t := range p.terms {
		room := p.product.Quo(&p.slack, t.coef)
		if room.IsInt64() && room.Int64() < s.Max(t.x)-s.Min(t.x) {
			s.Lower(t.x, s.Min(t.x)+room.Int64(), s.Lazy(engine.Hint(i)))
		}
	}
	return true
}

func (p *wideRow) Explain(s *engine.Domains, dst []engine.Atom, _ engine.Atom, hint engine.Hint, at engine.Time) []engine.Atom {
	if hint != ofCondition {
		dst = append(dst, s.Atom(p.condition))
	}
	for i, t := range p.terms {
		if engine.Hint(i) != hint {
			dst = append(dst, engine.AtLeast(t.x, s.MinAt(t.x, at)))
		}
	}
	return dst
}

func (p *wideRow) ExplainLinear(s *engine.Domains, dst *engine.Inequality, _ engine.Atom, _ engine.Hint, _ engine.Time) bool {
	for _, t := range p.terms {
		if !t.coef.IsInt64() {
			return false
		}
		dst.Add(t.coef.Int64(), t.x)
	}
	dst.When(s.Atom(p.condition))
	dst.Bound = p.bound.Int64()
	return p.bound.IsInt64() && dst.Bound != model.NoMin
}
