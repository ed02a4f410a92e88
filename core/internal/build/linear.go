package build

import (
	"cmp"
	"slices"

	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/engine"
)

// Term is Coef · Expr. Any coefficient will do, and variables may repeat.
type Term struct {
	Coef int64
	Expr Expr
}

// normalForm is a linear constraint over distinct open variables, with positive
// coefficients that have no common divisor.
type normalForm struct {
	condition engine.Lit
	terms     []engine.Term
	bound     int64 // rounded down
	exact     bool  // the divisor went into the bound
}

// normalise reports false if the constraint needs more than 64 bits. The result
// lasts until the next call.
func (b *Builder) normalise(condition engine.Lit, given []Term, bound int64) (*normalForm, bool) {
	n, fits := &b.linear, true
	check := func(v int64, ok bool) int64 {
		fits = fits && ok
		return v
	}
	terms := n.terms[:0]
	for _, t := range given {
		e := t.Expr
		switch x := e.Var; {
		case b.Fixed(x):
			e.Offset = e.Min(b)
		case x == engine.Var(condition):
			e.Offset = e.Max(b)
		case x == engine.Var(condition.Not()):
			e.Offset = e.Min(b)
		case x.IsNeg():
			terms = append(terms, engine.Term{Coef: -check(arith.Mul(t.Coef, e.Scale)), Var: x.Neg()})
		default:
			terms = append(terms, engine.Term{Coef: check(arith.Mul(t.Coef, e.Scale)), Var: x})
		}
		bound = check(arith.MulAdd(t.Coef, -e.Offset, bound))
	}
	slices.SortFunc(terms, func(p, q engine.Term) int { return cmp.Compare(p.Var, q.Var) })
	merged, divisor := terms[:0], int64(0)
	for i := 0; i < len(terms); {
		t := terms[i]
		for i++; i < len(terms) && terms[i].Var == t.Var; i++ {
			t.Coef = check(arith.Add(t.Coef, terms[i].Coef))
		}
		if t.Coef < 0 {
			t = engine.Term{Coef: -t.Coef, Var: t.Var.Neg()}
		}
		if t.Coef != 0 {
			merged, divisor = append(merged, t), arith.GCD(t.Coef, divisor)
		}
	}
	*n = normalForm{condition, merged, bound, true}
	if fits && divisor > 1 {
		for i := range merged {
			merged[i].Coef /= divisor
		}
		n.bound, n.exact = arith.FloorDiv(bound, divisor), bound%divisor == 0
	}
	return n, fits && b.RowFits(merged, n.bound)
}

// negate turns Σ ≤ bound into −Σ ≤ −bound.
func (n *normalForm) negate() {
	for i := range n.terms {
		n.terms[i].Var = n.terms[i].Var.Neg()
	}
	n.bound = -n.bound
}

func (b *Builder) extremes(terms []engine.Term) (least, most int64) {
	for _, t := range terms {
		least += t.Coef * b.Min(t.Var)
		most += t.Coef * b.Max(t.Var)
	}
	return least, most
}

// LessEq adds condition ⇒ Σ terms ≤ bound.
func (b *Builder) LessEq(condition engine.Lit, terms []Term, bound int64) {
	if n, fits := b.normalise(b.settled(condition), terms, bound); fits {
		b.addLessEq(n)
	} else {
		b.addWide(condition, terms, bound, wideLessEq)
	}
}

// Greater adds condition ⇒ Σ terms > bound.
func (b *Builder) Greater(condition engine.Lit, terms []Term, bound int64) {
	if n, fits := b.normalise(b.settled(condition), terms, bound); fits {
		n.bound++
		n.negate()
		b.addLessEq(n)
	} else {
		b.addWide(condition, terms, bound, wideGreater)
	}
}

// Equal adds condition ⇒ Σ terms = bound.
func (b *Builder) Equal(condition engine.Lit, terms []Term, bound int64) {
	n, fits := b.normalise(b.settled(condition), terms, bound)
	switch {
	case !fits:
		b.addWide(condition, terms, bound, wideEqual)
	case !n.exact:
		b.AddClause(condition.Not())
	case len(n.terms) == 1:
		b.AddClause(condition.Not(), b.Equals(n.terms[0].Var, n.bound))
	default:
		b.addLessEq(n)
		n.negate()
		b.addLessEq(n)
	}
}

// settled returns True or False in place of a literal that the root has decided.
func (b *Builder) settled(l engine.Lit) engine.Lit {
	if b.IsOpen(l) {
		return l
	}
	return b.Boolean(l)
}

// addLessEq picks the cheapest form that propagates as well as a row. It leaves n as it was.
func (b *Builder) addLessEq(n *normalForm) {
	least, most := b.extremes(n.terms)
	switch unless := n.condition.Not(); {
	case most <= n.bound || b.IsTrue(unless):
	case least > n.bound:
		b.AddClause(unless)
	case len(n.terms) == 1 && !b.IsBool(n.terms[0].Var):
		b.AddClause(unless, b.Literal(engine.AtMost(n.terms[0].Var, n.bound)))
	case b.isClause(n.terms, most-n.bound):
		lits := []engine.Lit{b.Boolean(unless)}
		for _, t := range n.terms {
			lits = append(lits, engine.Lit(t.Var).Not())
		}
		b.AddRowClause(lits...)
	default:
		terms, bound := b.clip(n.terms, n.bound, most-n.bound)
		b.AddInequality(b.Boolean(n.condition), terms, bound)
	}
}

// isClause reports whether any one Boolean at its least makes up the excess.
func (b *Builder) isClause(terms []engine.Term, excess int64) bool {
	return !slices.ContainsFunc(terms, func(t engine.Term) bool {
		return !b.IsBool(t.Var) || b.Fixed(t.Var) || t.Coef < excess
	})
}

// clip lowers each coefficient that exceeds what the row can be violated by.
// The row keeps its solutions, and its sums with other rows get stronger.
func (b *Builder) clip(terms []engine.Term, bound, excess int64) ([]engine.Term, int64) {
	if !b.Options.Deduplicate || !slices.ContainsFunc(terms, func(t engine.Term) bool { return t.Coef > excess }) {
		return terms, bound
	}
	clipped, lowered := slices.Clone(terms), bound
	for i, t := range clipped {
		if t.Coef > excess {
			clipped[i].Coef = excess
			lowered -= (t.Coef - excess) * b.Max(t.Var)
		}
	}
	if !b.RowFits(clipped, lowered) {
		return terms, bound
	}
	return clipped, lowered
}
