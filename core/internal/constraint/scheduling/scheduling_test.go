package scheduling

import (
	"testing"

	"example.com/portfolio/core/internal/build/buildtest"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/model"
)

// sizes returns n sizes from lo to hi: constants, and at most the given number of variables.
func sizes(c *buildtest.Case, n, variables int, lo, hi int64) model.Arg {
	xs := make([]model.Var, n)
	for i := range xs {
		switch {
		case c.IntN(n) >= variables:
			xs[i] = c.Model.Constant(c.Between(min(max(lo, 1), c.Between(lo, hi)+2), hi))
		case c.IntN(2) == 0:
			xs[i] = c.Model.NewInt(model.SetOf(0, c.Between(1, hi)))
		default:
			xs[i] = c.Var(lo, min(hi, lo+3))
		}
	}
	return c.Model.VarsArg(xs...)
}

// extremes returns n variables with two values each, far apart or next to the limits.
func extremes(c *buildtest.Case, n int, signed bool) model.Arg {
	const most = engine.MaxValue
	values := []int64{0, 1, 2, 1 << 40, most / 2, most - 1, most}
	if signed {
		values = append(values, -most, 1-most, -most/2)
	}
	xs := make([]model.Var, n)
	for i := range xs {
		xs[i] = c.Model.NewInt(model.SetOf(values[c.IntN(len(values))], values[c.IntN(len(values))]))
	}
	return c.Model.VarsArg(xs...)
}

// eitherEncoding chooses between order literals and the propagators that replace them.
func eitherEncoding(c *buildtest.Case) {
	if c.IntN(2) == 0 {
		c.Options.OrderLimit = 0
	}
}

func pick(c *buildtest.Case, names ...string) string { return names[c.IntN(len(names))] }

func TestCumulative(t *testing.T) {
	buildtest.Check(t, 300, func(c *buildtest.Case) {
		eitherEncoding(c)
		n := c.IntN(5)
		c.Add("portfolio_cumulative", c.Vars(n, -1, 3), sizes(c, n, c.IntN(3), -1, 4), sizes(c, n, c.IntN(3), -1, 3), c.Vars(1, -1, 5))
	})
}

func TestCumulativeWhenCrowded(t *testing.T) {
	buildtest.Check(t, 60, func(c *buildtest.Case) {
		eitherEncoding(c)
		c.Add("portfolio_cumulative", c.Vars(5, 0, 5), sizes(c, 5, c.IntN(2), 1, 4), sizes(c, 5, c.IntN(2), 1, 3), c.Vars(1, 3, 4))
	})
}

func TestCumulativeNearOverflow(t *testing.T) {
	buildtest.Check(t, 500, func(c *buildtest.Case) {
		eitherEncoding(c)
		c.Add("portfolio_cumulative", extremes(c, 3, true), extremes(c, 3, false), extremes(c, 3, false), extremes(c, 1, false))
	})
}

func anyDisjunctive(c *buildtest.Case) string {
	eitherEncoding(c)
	return pick(c, "portfolio_disjunctive", "portfolio_disjunctive_strict")
}

func TestDisjunctive(t *testing.T) {
	buildtest.Check(t, 300, func(c *buildtest.Case) {
		n := c.IntN(4)
		c.Add(anyDisjunctive(c), c.Vars(n, -1, 3), sizes(c, n, c.IntN(4), -1, 3))
	})
}

func TestDisjunctiveWhenCrowded(t *testing.T) {
	buildtest.Check(t, 40, func(c *buildtest.Case) {
		c.Add(anyDisjunctive(c), c.Vars(4, 0, 7), sizes(c, 4, c.IntN(2), 1, 3))
	})
}

func TestDisjunctiveNearOverflow(t *testing.T) {
	buildtest.Check(t, 500, func(c *buildtest.Case) {
		c.Add(anyDisjunctive(c), extremes(c, 3, true), extremes(c, 3, false))
	})
}

func anyDiffn(c *buildtest.Case) string {
	eitherEncoding(c)
	return pick(c, "portfolio_diffn", "portfolio_diffn_nonstrict")
}

func TestDiffn(t *testing.T) {
	buildtest.Check(t, 120, func(c *buildtest.Case) {
		n := c.IntN(4)
		c.Add(anyDiffn(c), c.Vars(n, 0, 2), c.Vars(n, -1, 1), sizes(c, n, c.IntN(2), -1, 3), sizes(c, n, c.IntN(2), -1, 2))
	})
}

func TestDiffnNearOverflow(t *testing.T) {
	buildtest.Check(t, 20, func(c *buildtest.Case) {
		c.Add(anyDiffn(c), extremes(c, 3, true), extremes(c, 3, true), extremes(c, 3, c.IntN(2) == 0), sizes(c, 3, 0, 1, 2))
	})
}

func TestConstraintsShareOrderLiterals(t *testing.T) {
	buildtest.Check(t, 100, func(c *buildtest.Case) {
		starts, lengths := c.Vars(3, 0, 3), sizes(c, 3, c.IntN(2), 0, 2)
		for range 2 {
			switch c.IntN(3) {
			case 0:
				c.Add(pick(c, "portfolio_disjunctive", "portfolio_disjunctive_strict"), starts, lengths)
			case 1:
				c.Add("portfolio_cumulative", starts, lengths, sizes(c, 3, 1, 1, 2), c.Vars(1, 2, 2))
			default:
				c.Add(pick(c, "portfolio_diffn", "portfolio_diffn_nonstrict"), starts, c.Vars(3, 0, 1), lengths, sizes(c, 3, 0, 1, 2))
			}
		}
	})
}
