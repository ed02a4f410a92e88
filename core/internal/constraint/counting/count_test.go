package counting

import (
	"testing"

	"example.com/portfolio/core/internal/build/buildtest"
)

func TestCount(t *testing.T) {
	buildtest.Check(t, 500, func(c *buildtest.Case) {
		if c.IntN(3) == 0 {
			c.WithoutBudget()
		}
		lo, hi := window(c, 2)
		c.Add("portfolio_count", c.Vars(c.IntN(5), lo, hi), c.Vars(1, lo, hi), c.Vars(1, -1, 4))
	})
}
