package graph

import (
	"testing"

	"example.com/portfolio/core/internal/build/buildtest"
)

func TestInverse(t *testing.T) {
	buildtest.Check(t, 400, func(c *buildtest.Case) {
		if c.IntN(3) == 0 {
			c.WithoutBudget()
		}
		n, fBase, gBase := c.IntN(5), randomBase(c), randomBase(c)
		c.Add("portfolio_inverse", successors(c, n, gBase), successors(c, n, fBase),
			c.Model.IntsArg(fBase), c.Model.IntsArg(gBase))
		if c.IntN(3) == 0 {
			c.Model.AskForDomain()
		}
	})
}

func TestSelfInverse(t *testing.T) {
	buildtest.Check(t, 200, func(c *buildtest.Case) {
		if c.IntN(3) == 0 {
			c.WithoutBudget()
		}
		f, base := successors(c, 5, 1), c.Model.IntsArg(1)
		c.Add("portfolio_inverse", f, f, base, base)
	})
}
