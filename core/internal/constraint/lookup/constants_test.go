package lookup_test

import (
	"math"
	"testing"

	"example.com/portfolio/core/internal/build/buildtest"
)

func TestConstantElement(t *testing.T) {
	buildtest.Check(t, 1500, func(c *buildtest.Case) {
		vary(c)
		size := []int64{1, 4, 30}[c.IntN(3)]
		c.Add("array_int_element", c.Vars(1, -1, 9), c.Ints(c.IntN(10), -size, size), c.Vars(1, -size, size))
	})
}

func TestConstantElementNearOverflow(t *testing.T) {
	buildtest.Check(t, 400, func(c *buildtest.Case) {
		vary(c)
		array := append(extremes(c, 5), math.MinInt64, math.MaxInt64)
		c.Add("array_int_element", c.Vars(1, 1, 7), c.Model.IntsArg(array...), c.Model.VarsArg(extreme(c)))
	})
}

func TestConstantElementIsDomainConsistent(t *testing.T) {
	buildtest.Check(t, 300, func(c *buildtest.Case) {
		domainConsistent(t, c)
		c.Add("array_int_element", distinct(c, 1, 0, 9), c.Ints(8, 0, 6), distinct(c, 1, 0, 7))
	})
}
