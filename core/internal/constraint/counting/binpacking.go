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
	loads, weights, base := b.Exprs(c.Vars(0)), c.Ints(2), c.Int(3)
	contents := make([][]build.Term, len(loads))
	var total []build.Term
	for item, bin := range b.Exprs(c.Vars(1)) {
		if b.Within(bin, base, base+int64(len(loads))-1); b.Infeasible() {
			return
		}
		if weights[item] == 0 {
			continue
		}
		for _, choice := range b.Choices(bin) {
			j := choice.Value - base
			contents[j] = append(contents[j], build.Term{Coef: weights[item], Expr: b.Truth(choice.Lit)})
		}
		total = append(total, build.Term{Coef: weights[item], Expr: build.Constant(1)})
	}
	for j, load := range loads {
		minusLoad := build.Term{Coef: -1, Expr: load}
		b.Equal(engine.True, append(contents[j], minusLoad), 0)
		total = append(total, minusLoad)
	}
	b.Equal(engine.True, total, 0)
}
