package scheduling

import (
	"testing"

	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/build/buildtest"
)

func TestSidesAloneEnforceCumulative(t *testing.T) {
	buildtest.Check(t, 100, func(c *buildtest.Case) {
		n := 2 + c.IntN(2)
		c.Add("portfolio_cumulative", c.Vars(n, -1, 1), sizes(c, n, c.IntN(3), 0, 2), sizes(c, n, c.IntN(3), 0, 2), c.Vars(1, 1, 3))
		c.Post = func(b *build.Builder) { postCumulativeSides(b, c.Model.Constraint(0)) }
	})
}
