package counting

import (
	"testing"

	"example.com/portfolio/core/internal/build/buildtest"
)

func TestGlobalCardinality(t *testing.T) {
	buildtest.Check(t, 500, func(c *buildtest.Case) {
		if c.IntN(2) == 0 {
			c.WithoutBudget()
		}
		lo, hi := window(c, 2)
		values := c.IntN(4)
		c.Add("portfolio_global_cardinality", c.Vars(c.IntN(5), lo, hi), c.Ints(values, lo-1, hi), c.Vars(values, -1, 3))
	})
}
