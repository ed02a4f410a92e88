package counting

import (
	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/model"
)

func init() { build.Register("portfolio_count", postCount) }

// postCount encodes "exactly n of xs equal value" as an equation over one Boolean
// per variable. For a constant value that is domain consistent on xs, and the
// two rows are their own linear explanations.
func postCount(b *build.Builder, c model.Constraint) {
	value := b.Expr(c.Var(1))
	var hits []engine.Lit
	for _, x := range b.Exprs(c.Vars(0)) {
		hits = append(hits, equality(b, x, value))
	}
	countIs(b, hits, b.Expr(c.Var(2)))
}

// countIs adds that exactly n of lits are true.
func countIs(b *build.Builder, lits []engine.Lit, n build.Expr) {
	b.Equal(engine.True, append(b.Count(1, lits), build.Term{Coef: -1, Expr: n}), 0)
}

// equality returns the literal [x = y].
func equality(b *build.Builder, x, y build.Expr) engine.Lit {
	if b.Size(x.Var) < b.Size(y.Var) {
		x, y = y, x
	}
	if y.Fixed(b) {
		return b.Is(x, y.Min(b))
	}
	equal, difference := b.NewBool(), []build.Term{{Coef: 1, Expr: x}, {Coef: -1, Expr: y}}
	b.Equal(equal, difference, 0)
	b.NotEqual(equal.Not(), difference, 0)
	if size := b.Size(y.Var); size <= int64(b.Options.EncodeLimit) && b.Afford(6*size) {
		for _, c := range b.Choices(y) {
			same := b.Is(x, c.Value)
			b.AddClause(equal.Not(), c.Lit.Not(), same)
			b.AddClause(equal.Not(), c.Lit, same.Not())
		}
	}
	return equal
}
