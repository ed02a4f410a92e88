package scheduling

import (
	"testing"

	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/build/buildtest"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/model"
)

// sizes returns n sizes up to hi: positive constants, but for about the given
// number, which are optional or range from lo.
func sizes(c *buildtest.Case, n, variables int, lo, hi int64) model.Arg {
	xs := make([]model.Var, n)
	for i := range xs {
		switch {
		case c.IntN(n) >= variables:
			xs[i] = c.Model.Constant(c.Between(1, hi))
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

// eitherEncoding chooses between order literals and the propagators that replace
// them, and mostly lets the redundant propagators run at every call.
func eitherEncoding(c *buildtest.Case) {
	c.Options.Throttle = c.IntN(4) == 0
	if c.IntN(2) == 0 {
		c.Options.OrderLimit = 0
	}
	if c.IntN(3) == 0 {
		c.Options.LightAbove = 0
	}
}

func pick(c *buildtest.Case, names ...string) string { return names[c.IntN(len(names))] }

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

// fixedTasks returns tasks with starts of their own within 0..horizon, and constant sizes.
func fixedTasks(c *buildtest.Case, n int, horizon, heaviest int64) (starts, lengths, uses model.Arg) {
	xs := make([]model.Var, n)
	for i := range xs {
		xs[i] = c.Fresh(0, horizon)
	}
	return c.Model.VarsArg(xs...), sizes(c, n, 0, 1, 4), sizes(c, n, 0, 1, heaviest)
}

// jobsOf returns the tasks as the store now bounds them.
func jobsOf(c *buildtest.Case, b *build.Builder, starts, lengths, uses model.Arg) []job {
	var jobs []job
	for i, start := range b.Exprs(c.Model.Vars(starts)) {
		length, use := b.Expr(c.Model.Vars(lengths)[i]).Min(b), b.Expr(c.Model.Vars(uses)[i]).Min(b)
		jobs = append(jobs, job{start.Min(b), start.Max(b) + length, length, use})
	}
	return jobs
}
