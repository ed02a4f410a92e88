package counting

import (
	"slices"

	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/model"
)

func init() { build.Register("portfolio_global_cardinality", postCardinality) }

func postCardinality(b *build.Builder, c model.Constraint) {
	xs, cover, counts := b.Exprs(c.Vars(0)), c.Ints(1), b.Exprs(c.Vars(2))
	b.LessEq(engine.True, times(1, counts), int64(len(xs)))
	if affordPairs(b, xs, len(cover)) {
		encodeCardinality(b, xs, cover, counts)
	} else {
		tallyCardinality(b, xs, cover, counts)
	}
}

// encodeCardinality gives each value an equation over the literals [xᵢ = v]. The
// counts also add up to at least the number of variables that have no other
// values, which none of those equations can tell.
func encodeCardinality(b *build.Builder, xs []build.Expr, cover []int64, counts []build.Expr) {
	values := slices.Compact(slices.Sorted(slices.Values(cover)))
	hits, confined := make([][]engine.Lit, len(values)), int64(0)
	for _, x := range xs {
		covered := int64(0)
		k, _ := slices.BinarySearch(values, x.Min(b))
		for ; k < len(values) && values[k] <= x.Max(b); k++ {
			if b.Contains(x, values[k]) {
				hits[k] = append(hits[k], b.Is(x, values[k]))
				covered++
			}
		}
		if covered == b.Size(x.Var) {
			confined++
		}
	}
	for i, value := range cover {
		k, _ := slices.BinarySearch(values, value)
		countIs(b, hits[k], counts[i])
	}
	b.Greater(engine.True, times(1, counts), confined-1)
}

// tallyCardinality packs xs into a bin per value, and one for all other values.
func tallyCardinality(b *build.Builder, xs []build.Expr, cover []int64, counts []build.Expr) {
	n := int64(len(xs))
	loads, bins := []build.Expr{build.Of(b.NewInt(model.Range(0, n)))}, map[int64]int32{}
	for i, value := range cover {
		if bin, repeated := bins[value]; repeated {
			b.Equal(engine.True, []build.Term{{Coef: 1, Expr: loads[bin]}, {Coef: -1, Expr: counts[i]}}, 0)
		} else {
			bins[value], loads = int32(len(loads)), append(loads, counts[i])
		}
	}
	b.Equal(engine.True, times(1, loads), n)
	postTally(b, xs, slices.Repeat([]int64{1}, len(xs)), loads, bins)
}
