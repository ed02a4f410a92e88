package counting

import (
	"testing"

	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/build/buildtest"
	"example.com/portfolio/internal/model"
)

func TestSidesAloneEnforceADisequality(t *testing.T) {
	buildtest.Check(t, 200, func(c *buildtest.Case) {
		n := 1 + c.IntN(3)
		c.Add("int_lin_ne", c.Ints(n, -3, 3), c.Vars(n, -2, 2), c.Ints(1, -3, 3))
		c.Post = func(b *build.Builder) { postSumSides(b, c.Model.Constraint(0)) }
	})
}

func TestSidesAloneEnforceAllDifferent(t *testing.T) {
	buildtest.Check(t, 200, func(c *buildtest.Case) {
		except := model.SetOf(c.Model.Ints(c.Ints(c.IntN(3), -1, 3))...)
		c.Add("portfolio_all_different_except", c.Vars(c.IntN(5), -1, 3), c.Model.SetArg(except))
		c.Post = func(b *build.Builder) { postSides(b, b.Exprs(c.Model.Constraint(0).Vars(0)), except) }
	})
}
