package arithmetic_test

import (
	"testing"

	"example.com/portfolio/core/internal/build/buildtest"
)

func TestSquare(t *testing.T) {
	buildtest.Check(t, 400, func(c *buildtest.Case) {
		x := operand(c, 7)
		c.Add("int_times", x, x, c.Vars(1, -3, 50))
	})
}

func TestSquareNearOverflow(t *testing.T) {
	buildtest.Check(t, 400, func(c *buildtest.Case) {
		x := extreme(c)
		c.Add("int_times", x, x, extreme(c))
	})
}
