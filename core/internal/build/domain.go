package build

import (
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/model"
)

// AtLeast returns the literal [e ≥ v].
func (b *Builder) AtLeast(e Expr, v int64) engine.Lit { return b.Literal(e.AtLeast(v)) }

// AtMost returns the literal [e ≤ v].
func (b *Builder) AtMost(e Expr, v int64) engine.Lit { return b.Literal(e.AtMost(v)) }

// Is returns the Boolean [e = v].
func (b *Builder) Is(e Expr, v int64) engine.Lit {
	inner, ok := e.Solve(v)
	if !ok {
		return engine.False
	}
	return b.Equals(e.Var, inner)
}

// Contains reports whether v is a value of e.
func (b *Builder) Contains(e Expr, v int64) bool {
	inner, ok := e.Solve(v)
	return ok && b.Has(e.Var, inner)
}

// Choice is a value and the Boolean that says that an expression takes it.
type Choice struct {
	Value int64
	Lit   engine.Lit
}

// Choices returns the values of e in ascending order. It costs in step with their
// number, so the caller checks Size(e.Var) first. The engine keeps exactly one true.
func (b *Builder) Choices(e Expr) []Choice {
	choices := make([]Choice, 0, b.Size(e.Var))
	for lo, hi := range b.Runs(e.Var) {
		for v := lo; v <= hi; v++ {
			choices = append(choices, Choice{Value: v})
		}
	}
	for i, c := range choices {
		choices[i] = Choice{e.At(c.Value), b.Equals(e.Var, c.Value)}
	}
	return choices
}

// Within pushes lo ≤ e ≤ hi.
func (b *Builder) Within(e Expr, lo, hi int64) {
	_ = b.Push(e.AtLeast(lo), engine.Given) && b.Push(e.AtMost(hi), engine.Given)
}

// In adds condition ⇒ e ∈ set.
func (b *Builder) In(condition engine.Lit, e Expr, set model.Set) {
	set = set.Intersect(model.Range(e.Min(b), e.Max(b)))
	unless := condition.Not()
	if len(set) == 0 {
		b.AddClause(unless)
		return
	}
	if set.Min() == set.Max() {
		b.AddClause(unless, b.Is(e, set.Min()))
		return
	}
	if b.IsTrue(condition) {
		b.Within(e, set.Min(), set.Max())
		for i, part := range set[1:] {
			b.RemoveRange(e.Var, e.AtLeast(set[i].Max+1).Min, e.AtLeast(part.Min).Min-1)
		}
		return
	}
	b.AddClause(unless, b.AtLeast(e, set.Min()))
	b.AddClause(unless, b.AtMost(e, set.Max()))
	// A narrow gap loses its values one by one, so that other constraints see it.
	const narrowGap = 32
	for i, part := range set[1:] {
		if last := set[i].Max; part.Min-last > narrowGap {
			b.AddClause(unless, b.AtMost(e, last), b.AtLeast(e, part.Min))
			continue
		}
		for v := set[i].Max + 1; v < part.Min; v++ {
			b.AddClause(unless, b.Is(e, v).Not())
		}
	}
}

// Equivalent adds p ⇔ q.
func (b *Builder) Equivalent(p, q engine.Lit) {
	b.AddClause(p.Not(), q)
	b.AddClause(p, q.Not())
}

// AtMostOne adds that no two of lits are true, in a form that the linear analysis can read.
func (b *Builder) AtMostOne(lits []engine.Lit) {
	b.LessEq(engine.True, b.Count(1, lits), 1)
}

// ExactlyOne adds that one of lits is true, in a form that the linear analysis can read.
func (b *Builder) ExactlyOne(lits []engine.Lit) { b.Equal(engine.True, b.Count(1, lits), 1) }

// Count returns the terms of coef times the number of true literals.
func (b *Builder) Count(coef int64, lits []engine.Lit) []Term {
	return each(lits, func(l engine.Lit) Term { return Term{coef, b.Truth(l)} })
}
