package counting

import (
	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/model"
)

func init() { build.Register("portfolio_bin_packing_load", postBinPacking) }

// postBinPacking encodes bin_packing_load as one equation per bin over the
// literals [binᵢ = j], and one that makes the loads add up to the weights. That
// is the basic reasoning of Shaw (CP 2004), in rows that explain themselves.
func postBinPacking(b *build.Builder, c model.Constraint) {
	loads, items, weights, base := b.Exprs(c.Vars(0)), b.Exprs(c.Vars(1)), c.Ints(2), c.Int(3)
	balance := times(-1, loads)
	for i, x := range items {
		b.Within(x, base, base+int64(len(loads))-1)
		balance = append(balance, build.Term{Coef: weights[i], Expr: build.Constant(1)})
	}
	if b.Equal(engine.True, balance, 0); b.Infeasible() {
		return
	}
	if !affordPairs(b, items, len(loads)) {
		bins := make(map[int64]int32, len(loads))
		for j := range loads {
			bins[base+int64(j)] = int32(j)
		}
		postTally(b, items, weights, loads, bins)
		return
	}
	contents := make([][]build.Term, len(loads))
	for i, x := range items {
		for _, choice := range b.Choices(x) {
			j := choice.Value - base
			contents[j] = append(contents[j], build.Term{Coef: weights[i], Expr: b.Truth(choice.Lit)})
		}
	}
	for j, load := range loads {
		b.Equal(engine.True, append(contents[j], build.Term{Coef: -1, Expr: load}), 0)
	}
}

// times returns the terms of coef · Σ xs.
func times(coef int64, xs []build.Expr) []build.Term {
	terms := make([]build.Term, len(xs))
	for i, x := range xs {
		terms[i] = build.Term{Coef: coef, Expr: x}
	}
	return terms
}
