package lookup_test

import (
	"testing"

	"example.com/portfolio/core/internal/build/buildtest"
)

func TestVariableElement(t *testing.T) {
	buildtest.Check(t, 1200, func(c *buildtest.Case) {
		vary(c)
		c.Add("array_var_int_element", c.Vars(1, 0, 4), c.Vars(c.IntN(5), 0, 4), c.Vars(1, -1, 4))
	})
}

func TestBooleanElement(t *testing.T) {
	buildtest.Check(t, 400, func(c *buildtest.Case) {
		vary(c)
		c.Add("array_var_bool_element", c.Vars(1, 0, 6), c.Vars(c.IntN(7), 0, 1), c.Vars(1, 0, 1))
	})
}

func TestVariableElementNearOverflow(t *testing.T) {
	buildtest.Check(t, 400, func(c *buildtest.Case) {
		vary(c)
		m := &c.Model
		c.Add("array_var_int_element", c.Vars(1, 1, 3), m.VarsArg(extreme(c), extreme(c), extreme(c)), m.VarsArg(extreme(c)))
	})
}

func TestVariableElementIsDomainConsistent(t *testing.T) {
	buildtest.Check(t, 400, func(c *buildtest.Case) {
		domainConsistent(t, c)
		c.Add("array_var_int_element", distinct(c, 1, 1, 3), distinct(c, 3, 0, 4), distinct(c, 1, 0, 4))
	})
}
