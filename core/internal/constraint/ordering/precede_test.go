package ordering

import (
	"math"
	"testing"

	"example.com/portfolio/core/internal/build/buildtest"
	"example.com/portfolio/core/internal/engine"
)

func TestValuePrecede(t *testing.T) {
	buildtest.Check(t, 500, func(c *buildtest.Case) {
		if c.IntN(2) == 0 {
			c.WithoutBudget()
		}
		lo := []int64{-1, 0, -engine.MaxValue, engine.MaxValue - 2}[c.IntN(4)]
		values := []int64{lo, lo, lo + 1, lo + 1, lo + 2, math.MinInt64, math.MaxInt64}
		c.Add("portfolio_value_precede", c.Model.IntsArg(values[c.IntN(7)]), c.Model.IntsArg(values[c.IntN(7)]),
			c.Vars(c.IntN(6), lo, lo+2))
	})
}

// chain returns some of the values 0..4, in ascending order half of the time.
func chain(c *buildtest.Case) []int64 {
	order := []int64{0, 1, 2, 3, 4}[c.IntN(2):]
	if c.IntN(2) == 0 {
		c.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
	}
	return order[:c.IntN(len(order)+1)]
}

func TestValuePrecedeChain(t *testing.T) {
	buildtest.Check(t, 600, func(c *buildtest.Case) {
		if c.IntN(2) == 0 {
			c.WithoutBudget()
		}
		c.Add("portfolio_value_precede_chain", c.Model.IntsArg(chain(c)...), c.Vars(c.IntN(6), 0, 3))
	})
}

func TestValuePrecedeChainIsDomainConsistent(t *testing.T) {
	buildtest.Check(t, 400, func(c *buildtest.Case) {
		order := [][]int64{{0, 1, 2, 3}, {1, 2, 3}, {1, 2, 3, 4}, {2, 0}, {1, 2}}[c.IntN(5)]
		c.Add("portfolio_value_precede_chain", c.Model.IntsArg(order...), c.FreshVars(5, 0, 3))
		c.RequireDomainConsistency()
	})
}
