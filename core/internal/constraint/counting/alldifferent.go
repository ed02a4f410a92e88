// Package counting holds the constraints on how often values occur.
package counting

import (
	"cmp"
	"slices"

	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/model"
)

func init() {
	build.Register("portfolio_all_different", func(b *build.Builder, c model.Constraint) {
		xs := b.Exprs(c.Vars(0))
		AllDifferent(b, xs, c.WantsDomain)
		if b.Options.HallIntervals && len(xs) > 2 {
			postHallIntervals(b, xs)
		}
	})
	build.Register("portfolio_all_different_except", func(b *build.Builder, c model.Constraint) {
		distinctValues(b, b.Exprs(c.Vars(0)), c.Set(1))
	})
}

// AllDifferent adds that no two of xs are equal: a value that is taken leaves the
// other domains, and in a permutation each value must be taken. It reasons on
// Hall sets as the options and the author's hint say.
func AllDifferent(b *build.Builder, xs []build.Expr, wantsDomain bool) {
	columns := distinctValues(b, xs, nil)
	if columns == nil {
		return
	}
	if len(columns) < len(xs) {
		b.AddClause()
		return
	}
	if len(columns) == len(xs) {
		for _, c := range columns {
			b.AddRowClause(c.lits...)
		}
	}
	if when := b.Options.HallSets; when == "always" || when == "asked" && wantsDomain {
		postHallSets(b, xs, columns)
	}
}

// column is a value, and for each variable that has it the literal that takes it.
type column struct {
	value int64
	lits  []engine.Lit
}

// distinctValues lets at most one of xs take each value outside except. It
// returns those values in ascending order, or nil if they are too many to list.
func distinctValues(b *build.Builder, xs []build.Expr, except model.Set) []column {
	large := IsLarge(b, xs)
	if large && len(except) == 0 && postTakenBounds(b, xs) {
		return nil
	}
	if large || !affordValues(b, xs) {
		postSparseValues(b, xs, except)
		return nil
	}
	columns := slices.DeleteFunc(columnsOf(b, xs), func(c column) bool { return except.Contains(c.value) })
	postTakenValues(b, columns)
	return columns
}

// affordValues reports whether every value of xs should have a literal. Where
// values far outnumber variables, few of those literals would ever be used.
func affordValues(b *build.Builder, xs []build.Expr) bool {
	const valuesPerVariable, alwaysListed, costPerValue = 8, 256, 4
	total := int64(0)
	for _, x := range xs {
		size := b.Size(x.Var)
		if size > max(alwaysListed, valuesPerVariable*int64(len(xs))) {
			return false
		}
		total += size
	}
	return b.Afford(costPerValue * total)
}

func columnsOf(b *build.Builder, xs []build.Expr) []column {
	var columns []column
	index := map[int64]int{}
	for _, x := range xs {
		for _, c := range b.Choices(x) {
			i, ok := index[c.Value]
			if !ok {
				i = len(columns)
				index[c.Value], columns = i, append(columns, column{value: c.Value})
			}
			columns[i].lits = append(columns[i].lits, c.Lit)
		}
	}
	slices.SortFunc(columns, func(p, q column) int { return cmp.Compare(p.value, q.value) })
	return columns
}
