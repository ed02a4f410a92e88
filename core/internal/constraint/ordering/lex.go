// Package ordering holds the constraints that break symmetries by an order.
package ordering

import (
	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/model"
)

func init() {
	build.Register("portfolio_lex_less", func(b *build.Builder, c model.Constraint) {
		xs, ys := b.Exprs(c.Vars(0)), b.Exprs(c.Vars(1))
		postLex(b, xs, ys, len(xs) < len(ys))
	})
	build.Register("portfolio_lex_lesseq", func(b *build.Builder, c model.Constraint) {
		xs, ys := b.Exprs(c.Vars(0)), b.Exprs(c.Vars(1))
		postLex(b, xs, ys, len(xs) <= len(ys))
	})
}

// postLex puts xs before ys in dictionary order; mayTie says whether they may
// agree as far as the shorter goes. A Boolean tᵢ says that they agree before
// position i, and tᵢ ⇒ xᵢ < yᵢ + tᵢ₊₁. Over distinct variables that is domain
// consistent, in linear space, and a nogood can name a whole prefix by one literal.
func postLex(b *build.Builder, xs, ys []build.Expr, mayTie bool) {
	tied, n := engine.True, min(len(xs), len(ys))
	for i, x := range xs[:n] {
		y := ys[i]
		switch {
		case x == y || x.Min(b) == y.Max(b) && x.Max(b) == y.Min(b):
			continue
		case x.Max(b) < y.Min(b):
			return
		case i == n-1:
			notAfter(b, tied, x, y, constant(mayTie))
			return
		}
		stillTied := b.NewBool()
		notAfter(b, tied, x, y, stillTied)
		b.AddRowClause(stillTied.Not(), tied)
		b.LessEq(stillTied, []build.Term{{Coef: 1, Expr: y}, {Coef: -1, Expr: x}}, 0)
		tied = stillTied
	}
	b.AddClause(tied.Not(), constant(mayTie))
}

// notAfter adds condition ⇒ x ≤ y, where x = y needs tie.
func notAfter(b *build.Builder, condition engine.Lit, x, y build.Expr, tie engine.Lit) {
	if least := x.Min(b); least == y.Min(b) && max(x.Max(b), y.Max(b)) <= least+1 {
		xLow, yHigh := b.Is(x, least), b.Is(y, least).Not()
		b.AddRowClause(condition.Not(), xLow, yHigh)
		b.AddRowClause(condition.Not(), xLow, tie)
		b.AddRowClause(condition.Not(), yHigh, tie)
		return
	}
	b.LessEq(condition, []build.Term{{Coef: 1, Expr: x}, {Coef: -1, Expr: y}, {Coef: -1, Expr: b.Truth(tie)}}, -1)
}

func constant(truth bool) engine.Lit {
	if truth {
		return engine.True
	}
	return engine.False
}
