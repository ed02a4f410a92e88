package arithmetic_test

import (
	"testing"

	"example.com/portfolio/core/internal/build/buildtest"
)

func TestAbs(t *testing.T) {
	buildtest.Check(t, 800, func(c *buildtest.Case) {
		vary(c)
		c.Add("int_abs", operand(c, 9), c.Vars(1, -2, 9))
		if c.IntN(4) == 0 {
			c.Model.AskForDomain()
		}
	})
}

func TestAbsNearOverflow(t *testing.T) {
	buildtest.Check(t, 400, func(c *buildtest.Case) {
		vary(c)
		c.Add("int_abs", extreme(c), extreme(c))
	})
}

func TestAbsIsBoundsConsistent(t *testing.T) {
	buildtest.Check(t, 200, func(c *buildtest.Case) {
		boundsConsistent(t, c)
		c.Add("int_abs", c.Model.VarsArg(interval(c, -9, 9)), c.Model.VarsArg(interval(c, -2, 9)))
	})
}
