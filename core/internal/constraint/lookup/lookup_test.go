package lookup_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/build/buildtest"
	_ "example.com/portfolio/core/internal/constraint/lookup"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/model"
)

// vary picks at random between encodings and propagators, and between the two kinds of row.
func vary(c *buildtest.Case) {
	c.Options.EncodeLimit, c.Options.ElementValues, c.Options.DiagramLimit = c.IntN(2)*64, c.IntN(2)*64, c.IntN(3)*1000
	tight := c.IntN(2) == 0
	c.Fixpoint = func(b *build.Builder, _ [][]int64) { b.TightRows = tight }
}

// domainConsistent requires that each value of each variable is that of a solution.
func domainConsistent(t *testing.T, c *buildtest.Case) {
	c.Fixpoint = func(b *build.Builder, remaining [][]int64) {
		for x := range model.Var(c.Model.NumVars()) {
			for v := range c.Model.Domain(x).Values() {
				supported := slices.ContainsFunc(remaining, func(solution []int64) bool { return solution[x] == v })
				require.Equal(t, supported, b.Contains(b.Expr(x), v), "value %d of variable %d", v, x)
			}
		}
	}
}

// distinct returns an argument of n new variables.
func distinct(c *buildtest.Case, n int, lo, hi int64) model.Arg {
	xs := make([]model.Var, n)
	for i := range xs {
		xs[i] = c.Fresh(lo, hi)
	}
	return c.Model.VarsArg(xs...)
}

// extremes returns n values at which sums overflow.
func extremes(c *buildtest.Case, n int) []int64 {
	values := make([]int64, n)
	for i := range values {
		values[i] = []int64{0, 1 << 61, engine.MaxValue - 1, engine.MaxValue}[c.IntN(4)] * (1 - 2*c.Int64N(2))
	}
	return values
}

func extreme(c *buildtest.Case) model.Var {
	return c.Model.NewInt(model.SetOf(extremes(c, 1+c.IntN(6))...))
}
