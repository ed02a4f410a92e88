package load

import (
	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
)

// matchValues lets removed values pass through each conditional equality of two variables
// whose values all have literals already. Their rows pass only bounds.
func (l *loader) matchValues() {
	var terms []build.Term
	for i := range l.problem.Linears {
		row := &l.problem.Linears[i]
		if !row.Equality || row.Defines || len(row.Terms) != 2 || l.stopped() {
			continue
		}
		when := l.lit(row.When)
		terms = l.terms(terms[:0], row.Terms)
		x, y := terms[0], terms[1]
		if l.IsOpen(when) && arith.Abs(x.Coef) == 1 && arith.Abs(y.Coef) == 1 && l.hasValueLiterals(x.Expr.Var) && l.hasValueLiterals(y.Expr.Var) &&
			l.Afford(3*(l.Size(x.Expr.Var)+l.Size(y.Expr.Var))) {
			l.implyValues(when, x, y, row.Bound)
			l.implyValues(when, y, x, row.Bound)
		}
	}
}

// implyValues adds that under the condition each value of x gives y the one that makes their sum.
func (l *loader) implyValues(when engine.Lit, x, y build.Term, sum int64) {
	for _, c := range l.Choices(x.Expr) {
		if rest, fits := arith.Add(sum, -x.Coef*c.Value); fits && !l.Infeasible() {
			l.AddClause(when.Not(), c.Lit.Not(), l.Is(y.Expr, rest*y.Coef))
		}
	}
}

// hasValueLiterals reports whether x has one for each value, and has enough values for a hole.
func (l *loader) hasValueLiterals(x engine.Var) bool {
	if size := l.Size(x); size < 3 || size > int64(l.Options.MatchLimit) {
		return false
	}
	for lo, hi := range l.Runs(x) {
		for v := lo; v <= hi; v++ {
			if _, named := l.FindEquals(x, v); !named {
				return false
			}
		}
	}
	return true
}
