package counting

import (
	"testing"

	"example.com/portfolio/core/internal/build/buildtest"
	"example.com/portfolio/internal/model"
)

func TestBinPackingLoad(t *testing.T) {
	buildtest.Check(t, 400, func(c *buildtest.Case) {
		if c.IntN(2) == 0 {
			c.WithoutBudget()
		}
		bins, items, base := c.IntN(4), c.IntN(5), c.Between(-1, 2)
		c.Add("portfolio_bin_packing_load", c.Vars(bins, -1, 5), c.Vars(items, base-1, base+2),
			c.Ints(items, 0, 3), c.Model.IntsArg(base))
	})
}

func TestBinPackingOfWeightsThatOverflow(t *testing.T) {
	const heavy = 1<<62 - 2
	buildtest.Check(t, 100, func(c *buildtest.Case) {
		if c.IntN(2) == 0 {
			c.WithoutBudget()
		}
		loads := make([]model.Var, 3)
		for j := range loads {
			loads[j] = c.Model.NewInt(model.SetOf(0, heavy, heavy+1))
		}
		c.Add("portfolio_bin_packing_load", c.Model.VarsArg(loads...), c.Vars(3, 0, 2),
			c.Ints(3, heavy, heavy+1), c.Model.IntsArg(0))
	})
}
