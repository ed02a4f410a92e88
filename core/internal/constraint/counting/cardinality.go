package counting

import (
	"slices"

	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/model"
)

func init() { build.Register("portfolio_global_cardinality", postCardinality) }

// postCardinality encodes global_cardinality as one equation per value over the
// literals [xᵢ = v], and bounds the sum of the counts from both sides, which
// none of those equations can.
func postCardinality(b *build.Builder, c model.Constraint) {
	xs, counts := b.Exprs(c.Vars(0)), b.Exprs(c.Vars(2))
	values := slices.Compact(slices.Sorted(slices.Values(c.Ints(1))))
	hits, confined := make([][]engine.Lit, len(values)), int64(0)
	for _, x := range xs {
		covered := int64(0)
		k, _ := slices.BinarySearch(values, x.Min(b.Store))
		for ; k < len(values) && values[k] <= x.Max(b.Store); k++ {
			if b.Contains(x, values[k]) {
				hits[k] = append(hits[k], b.Is(x, values[k]))
				covered++
			}
		}
		if covered == b.Size(x.Var) {
			confined++
		}
	}
	var total []build.Term
	for i, value := range c.Ints(1) {
		k, _ := slices.BinarySearch(values, value)
		countIs(b, hits[k], counts[i])
		total = append(total, build.Term{Coef: 1, Expr: counts[i]})
	}
	b.LessEq(engine.True, total, int64(len(xs)))
	b.Greater(engine.True, total, confined-1)
}
