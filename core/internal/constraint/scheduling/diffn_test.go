package scheduling

import (
	"testing"

	"example.com/portfolio/core/internal/build/buildtest"
)

func anyDiffn(c *buildtest.Case) string {
	eitherEncoding(c)
	return pick(c, "portfolio_diffn", "portfolio_diffn_nonstrict")
}

func TestDiffn(t *testing.T) {
	buildtest.Check(t, 150, func(c *buildtest.Case) {
		n := c.IntN(4)
		c.Add(anyDiffn(c), c.Vars(n, 0, 2), c.Vars(n, -1, 0), sizes(c, n, c.IntN(2), -1, 3), sizes(c, n, c.IntN(2), -1, 2))
	})
}

func TestDiffnNearOverflow(t *testing.T) {
	buildtest.Check(t, 200, func(c *buildtest.Case) {
		c.Add(anyDiffn(c), extremes(c, 3, true), sizes(c, 3, 0, 1, 2), extremes(c, 3, c.IntN(2) == 0), sizes(c, 3, 0, 1, 2))
	})
}
