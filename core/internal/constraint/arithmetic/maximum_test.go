package arithmetic_test

import (
	"testing"

	"example.com/portfolio/core/internal/build/buildtest"
)

func TestMax(t *testing.T)             { checkSmall(t, "int_max", 5, 5, 5) }
func TestMin(t *testing.T)             { checkSmall(t, "int_min", 5, 5, 5) }
func TestMaxNearOverflow(t *testing.T) { checkExtreme(t, "int_max") }

func TestArrayExtremes(t *testing.T) {
	buildtest.Check(t, 800, func(c *buildtest.Case) {
		name, lo, hi := []string{"array_int_maximum", "array_int_minimum"}[c.IntN(2)], -c.Between(0, 2), c.Between(1, 2)
		xs := c.Vars(c.IntN(6), lo, hi)
		c.Add(name, c.Vars(1, lo, hi), xs)
	})
}

func TestMaximumIsBoundsConsistent(t *testing.T) {
	buildtest.Check(t, 300, func(c *buildtest.Case) {
		boundsConsistent(t, c)
		m := &c.Model
		c.Add("array_int_maximum", m.VarsArg(interval(c, 0, 6)), m.VarsArg(interval(c, 0, 6), interval(c, 0, 6), interval(c, 0, 6)))
	})
}
