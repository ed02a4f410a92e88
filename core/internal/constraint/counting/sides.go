package counting

import (
	"math"

	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/model"
)

func init() {
	build.RegisterSides("int_ne", func(b *build.Builder, c model.Constraint) {
		postSides(b, []build.Expr{b.Expr(c.Var(0)), b.Expr(c.Var(1))}, nil)
	})
	build.RegisterSides("int_lin_ne", postSumSides)
	build.RegisterSides("portfolio_all_different", func(b *build.Builder, c model.Constraint) {
		postSides(b, b.Exprs(c.Vars(0)), nil)
	})
	build.RegisterSides("portfolio_all_different_except", func(b *build.Builder, c model.Constraint) {
		postSides(b, b.Exprs(c.Vars(0)), c.Set(1))
	})
}

// postSumSides adds that a sum is less than a number, or greater.
func postSumSides(b *build.Builder, c model.Constraint) {
	var terms []build.Term
	for i, coef := range c.Ints(0) {
		terms = append(terms, build.Term{Coef: coef, Expr: b.Expr(c.Vars(1)[i])})
	}
	if bound := c.Int(2); bound != math.MinInt64 {
		below := b.Side(terms, bound-1)
		b.Greater(below.Not(), terms, bound)
	}
}

// postSides adds that of any two of xs one is the less, unless they have an excepted value.
func postSides(b *build.Builder, xs []build.Expr, except model.Set) {
	less := func(x, y build.Expr) engine.Lit {
		return b.Side([]build.Term{{Coef: 1, Expr: x}, {Coef: -1, Expr: y}}, -1)
	}
	for i, x := range xs {
		excepted := b.NewBool()
		b.In(excepted, x, except)
		b.In(excepted.Not(), x, except.Complement())
		for _, y := range xs[:i] {
			below, above := less(x, y), less(y, x)
			b.AddClause(excepted, below, above)
			b.AddClause(below.Not(), above.Not())
		}
	}
}
