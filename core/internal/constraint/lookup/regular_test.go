package lookup_test

import (
	"testing"

	"example.com/portfolio/core/internal/build/buildtest"
	"example.com/portfolio/internal/model"
)

func addRegular(c *buildtest.Case, xs model.Arg) {
	m, states, symbols := &c.Model, c.Between(1, 5), c.Between(2, 3)
	final := model.SetOf(m.Ints(c.Ints(c.IntN(4), 1, states))...)
	c.Add("portfolio_regular", xs, m.IntsArg(states), m.IntsArg(symbols),
		c.Ints(int(states*symbols), 0, states), c.Ints(1, 1, states), m.SetArg(final))
}

func TestRegular(t *testing.T) {
	buildtest.Check(t, 1000, func(c *buildtest.Case) {
		vary(c)
		addRegular(c, c.Vars(c.IntN(7), c.Between(0, 1), 3))
	})
}

func TestRegularIsDomainConsistent(t *testing.T) {
	buildtest.Check(t, 400, func(c *buildtest.Case) {
		vary(c)
		domainConsistent(t, c)
		addRegular(c, distinct(c, c.IntN(7), 1, 3))
	})
}
