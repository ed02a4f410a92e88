package load

import (
	"slices"
	"strings"

	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
)

// elementIndices returns the variables that index an element constraint.
func (l *loader) elementIndices() map[engine.Var]bool {
	isIndex := map[engine.Var]bool{}
	for _, i := range l.problem.Calls {
		if c := l.problem.Model.Constraint(int(i)); strings.HasSuffix(c.Predicate.Definition().Name, "_element") {
			isIndex[l.Expr(c.Var(0)).Var.Abs()] = true
		}
	}
	return isIndex
}

// supportValues lets removed values pass through an equation that gives the index
// into a two-dimensional array. For other equations that costs more than it saves.
func (l *loader) supportValues(when engine.Lit, terms []build.Term, bound int64, isIndex map[engine.Var]bool) {
	const small = 1 << 24
	if len(terms) != 3 || when != engine.True || arith.Abs(max(bound, -small-1)) > small || l.Infeasible() || slices.ContainsFunc(terms, func(t build.Term) bool {
		return t.Coef < -small || t.Coef > small || t.Coef == 0 || t.Expr.Min(l) < -small || t.Expr.Max(l) > small
	}) {
		return
	}
	index := slices.IndexFunc(terms, func(t build.Term) bool { return arith.Abs(t.Coef) == 1 && isIndex[t.Expr.Var.Abs()] })
	if index < 0 {
		return
	}
	for i, t := range terms {
		if arith.Abs(t.Coef) == 1 && l.Size(t.Expr.Var) > l.Size(terms[index].Expr.Var) {
			index = i
		}
	}
	l.supportIndex(terms[index], terms[(index+1)%3], terms[(index+2)%3], bound)
}

// supportIndex channels an index with its row and column, if it determines both.
func (l *loader) supportIndex(index, row, column build.Term, bound int64) {
	cells := l.Size(row.Expr.Var) * l.Size(column.Expr.Var)
	if cells > int64(l.Options.IndexLimit) || l.Size(index.Expr.Var) > 4*cells {
		return
	}
	spread := func(t build.Term) int64 { return arith.Abs(t.Coef) * (t.Expr.Max(l) - t.Expr.Min(l)) }
	step := func(t build.Term) int64 { return arith.Abs(t.Coef) * t.Expr.Scale }
	if spread(column) >= step(row) && spread(row) >= step(column) || !l.Afford(8*cells) {
		return
	}
	rows, columns := l.Choices(row.Expr), l.Choices(column.Expr)
	inColumn, reached := make([][]engine.Lit, len(columns)), map[engine.Lit]bool{}
	for _, r := range rows {
		inRow := []engine.Lit{r.Lit.Not()}
		for j, c := range columns {
			cell := l.Is(index.Expr, (bound-row.Coef*r.Value-column.Coef*c.Value)*index.Coef)
			l.AddClause(cell.Not(), r.Lit)
			l.AddClause(cell.Not(), c.Lit)
			inRow, inColumn[j], reached[cell] = append(inRow, cell), append(inColumn[j], cell), true
		}
		l.AddClause(inRow...)
	}
	for j, c := range columns {
		l.AddClause(append(inColumn[j], c.Lit.Not())...)
	}
	for _, c := range l.Choices(index.Expr) {
		if !reached[c.Lit] && !l.IsTrue(c.Lit) {
			l.AddClause(c.Lit.Not())
		}
	}
}
