package counting

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/build/buildtest"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/model"
)

// window returns a range of the given width, now and then at an end of all values.
func window(c *buildtest.Case, width int64) (lo, hi int64) {
	lo = []int64{-2, 0, 1, 1, -engine.MaxValue, engine.MaxValue - width}[c.IntN(6)]
	return lo, lo + width
}

func TestAllDifferent(t *testing.T) {
	buildtest.Check(t, 800, func(c *buildtest.Case) {
		c.Options.HallIntervals = c.IntN(2) == 0
		c.Options.HallSets = []string{"never", "always"}[c.IntN(2)]
		if c.IntN(3) == 0 {
			c.WithoutBudget()
		}
		if c.IntN(3) == 0 {
			c.Options.LightAbove = 0
		}
		n := c.IntN(6)
		lo, hi := window(c, int64(n/2+c.IntN(4)))
		c.Add("portfolio_all_different", c.Vars(n, lo, hi))
	})
}

func TestAllDifferentAcrossAllValues(t *testing.T) {
	buildtest.Check(t, 80, func(c *buildtest.Case) {
		xs := make([]model.Var, 4)
		for i := range xs {
			xs[i] = c.Model.NewInt(model.SetOf(
				c.Between(0, 1)-engine.MaxValue, c.Between(0, 1)-engine.MaxValue, engine.MaxValue-c.Between(0, 1)))
		}
		c.Add("portfolio_all_different", c.Model.VarsArg(xs...))
	})
}

func TestHallSetsAreDomainConsistent(t *testing.T) {
	buildtest.Check(t, 80, func(c *buildtest.Case) {
		c.Options.HallIntervals, c.Options.Throttle = false, false
		c.Add("portfolio_all_different", c.FreshVars(5+c.IntN(2), 0, 5))
		c.Model.AskForDomain()
		c.RequireDomainConsistency()
	})
}

func TestHallIntervalsAreBoundsConsistent(t *testing.T) {
	buildtest.Check(t, 80, func(c *buildtest.Case) {
		c.Options.Throttle = false
		xs := make([]model.Var, 6)
		for i := range xs {
			lo := c.Between(0, 5)
			xs[i] = c.Model.NewInt(model.Range(lo, c.Between(lo, 7)))
		}
		c.Add("portfolio_all_different", c.Model.VarsArg(xs...))
		c.Post = func(b *build.Builder) { postHallIntervals(b, b.Exprs(xs)) }
		c.Fixpoint = func(b *build.Builder, remaining [][]int64) {
			for _, x := range xs {
				var taken []int64
				for _, values := range remaining {
					taken = append(taken, values[x])
				}
				require.Contains(t, taken, b.Expr(x).Min(b))
				require.Contains(t, taken, b.Expr(x).Max(b))
			}
		}
	})
}

func TestAllDifferentExcept(t *testing.T) {
	buildtest.Check(t, 400, func(c *buildtest.Case) {
		if c.IntN(2) == 0 {
			c.WithoutBudget()
		}
		lo, hi := window(c, 3)
		except := model.SetOf(c.Model.Ints(c.Ints(c.IntN(3), lo, hi))...)
		c.Add("portfolio_all_different_except", c.Vars(c.IntN(6), lo, hi), c.Model.SetArg(except))
	})
}
