package build

import (
	"math"
	"slices"

	"example.com/portfolio/core/internal/engine"
)

// NotEqual adds condition ⇒ Σ terms ≠ bound.
func (b *Builder) NotEqual(condition engine.Lit, terms []Term, bound int64) {
	condition = b.settled(condition)
	n, fits := b.normalise(condition, terms, bound)
	if !fits {
		b.addWide(condition, terms, bound, wideNotEqual)
		return
	}
	switch least, most := b.extremes(n.terms); {
	case !n.exact || n.bound < least || n.bound > most || condition == engine.False:
	case len(n.terms) == 1:
		b.AddClause(condition.Not(), b.Equals(n.terms[0].Var, n.bound).Not())
	case n.bound == most:
		n.bound--
		b.addLessEq(n)
	case n.bound == least:
		n.bound++
		n.negate()
		b.addLessEq(n)
	case len(n.terms) == 2 && b.forbidPairs(n):
	case b.isVast(n.terms) && bound != math.MinInt64:
		less, greater := b.NewBool(), b.NewBool()
		b.AddClause(condition.Not(), less, greater)
		b.Greater(greater, terms, bound)
		b.LessEq(less, terms, bound-1)
	default:
		p := &disequality{condition: b.Boolean(condition), terms: slices.Clone(n.terms), bound: n.bound}
		id := b.Post(p, engine.Cheap)
		b.WakeOnTrue(id, p.condition)
		for _, t := range p.terms {
			b.WakeOnFixed(id, t.Var)
		}
	}
}

// isVast reports whether two variables have too many values to refute one by one, so that a
// disequality had better choose its side.
func (b *Builder) isVast(terms []engine.Term) bool {
	const vast = 1 << 24
	isVast := func(t engine.Term) bool { return b.Max(t.Var)-b.Min(t.Var) >= vast }
	first := slices.IndexFunc(terms, isVast)
	return first >= 0 && slices.ContainsFunc(terms[first+1:], isVast)
}

// forbidPairs encodes a disequality of two small variables with a clause per
// value, and reports whether it did.
func (b *Builder) forbidPairs(n *normalForm) bool {
	p, q := n.terms[0], n.terms[1]
	if b.Size(q.Var) < b.Size(p.Var) {
		p, q = q, p
	}
	size := b.Size(p.Var)
	if size > int64(b.Options.EncodeLimit) || !b.Afford(3*size) {
		return false
	}
	for _, c := range b.Choices(Of(p.Var)) {
		if rest := n.bound - p.Coef*c.Value; rest%q.Coef == 0 {
			b.AddClause(n.condition.Not(), c.Lit.Not(), b.Equals(q.Var, rest/q.Coef).Not())
		}
	}
	return true
}

// disequality enforces condition ⇒ Σ terms ≠ bound. It waits until at most one
// variable is open, and then removes one value or falsifies the condition. A push
// is explained by the values of the other variables.
type disequality struct {
	condition engine.Lit
	terms     []engine.Term
	bound     int64
	atoms     []engine.Atom
}

func (p *disequality) Fork() engine.Propagator {
	return &disequality{condition: p.condition, terms: p.terms, bound: p.bound}
}

func (p *disequality) Propagate(s *engine.Propagation) bool {
	if s.IsFalse(p.condition) {
		return true
	}
	rest, open := p.bound, -1
	for i, t := range p.terms {
		switch {
		case s.Fixed(t.Var):
			rest -= t.Coef * s.Min(t.Var)
		case open >= 0:
			return true
		default:
			open = i
		}
	}
	if open < 0 {
		return rest != 0 || s.Assign(p.condition.Not(), p.because(s, open))
	}
	t := p.terms[open]
	if !s.IsTrue(p.condition) || rest%t.Coef != 0 || !s.Has(t.Var, rest/t.Coef) {
		return true
	}
	// At a bound the value goes without a literal, so that a wide variable that
	// steps along does not collect one per value.
	x, v := t.Var, rest/t.Coef
	if v == s.Max(x) {
		x, v = x.Neg(), -v
	}
	if _, named := s.FindEquals(x, v); !named && v == s.Min(x) {
		return s.Raise(x, v+1, p.because(s, open, s.Lowest(x)))
	}
	return s.Remove(x, v, p.because(s, open))
}

// ExplainLinear says that the sum L, which the push lowers or which is fixed, is
// below the bound b: given L < b, or given L ≤ b in a tight row. A sum that rises
// is the mirror image, given L ≥ b. No row cancels a hole.
func (p *disequality) ExplainLinear(s *engine.Domains, dst *engine.Inequality, push engine.Atom, hint engine.Hint, _ engine.Time) bool {
	sign := int64(-1)
	if hint >= 0 {
		switch x := p.terms[hint].Var; push.Var {
		case x.Neg():
			sign = 1
		case x:
		default:
			return false
		}
	}
	for _, t := range p.terms {
		dst.Add(sign*t.Coef, t.Var)
	}
	dst.When(s.Atom(p.condition))
	dst.Bound, dst.Guarded, dst.Guard = sign*p.bound-1, true, sign*p.bound
	if sign > 0 && !s.TightRows {
		dst.Guard--
	}
	return true
}

func (p *disequality) because(s *engine.Propagation, open int, also ...engine.Atom) engine.Reason {
	p.atoms = append(p.atoms[:0], also...)
	if open >= 0 {
		p.atoms = append(p.atoms, s.Atom(p.condition))
	}
	for i, t := range p.terms {
		if i != open {
			p.atoms = s.AppendFixed(p.atoms, t.Var)
		}
	}
	return s.Because(engine.Hint(open), p.atoms...)
}
