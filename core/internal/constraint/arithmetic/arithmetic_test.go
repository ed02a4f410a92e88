package arithmetic_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/build/buildtest"
	_ "example.com/portfolio/core/internal/constraint/arithmetic"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/model"
)

// vary picks at random between encodings and propagators, and between the two kinds of row.
func vary(c *buildtest.Case) {
	c.Options.EncodeLimit = c.IntN(2) * 64
	tight := c.IntN(2) == 0
	c.Fixpoint = func(b *build.Builder, _ [][]int64) { b.TightRows = tight }
}

// operand returns a variable within ±size that has one sign or both.
func operand(c *buildtest.Case, size int64) model.Arg {
	ends := [][2]int64{{-size, size}, {-size, size}, {0, size}, {-size, 0}, {0, 1}}[c.IntN(5)]
	return c.Vars(1, ends[0], ends[1])
}

// checkSmall tests z = x op y on operands of the given sizes.
func checkSmall(t *testing.T, name string, x, y, z int64) {
	buildtest.Check(t, 1200, func(c *buildtest.Case) {
		vary(c)
		c.Add(name, operand(c, x), operand(c, y), c.Vars(1, -z, z))
	})
}

// extreme returns a variable whose few values lie where sums and products overflow.
func extreme(c *buildtest.Case) model.Arg {
	sizes := []int64{0, 1, 2, 3, 61, 62, 1<<31 - 1, 1 << 31, 1<<31 + 1, 1<<61 - 1, 1 << 61, (1<<31 - 1) * (1<<31 - 1), engine.MaxValue - 1, engine.MaxValue}
	values := make([]int64, 1+c.IntN(9))
	for i := range values {
		values[i] = sizes[c.IntN(len(sizes))] * (1 - 2*c.Int64N(2))
	}
	return c.Model.VarsArg(c.Model.NewInt(model.SetOf(values...)))
}

func checkExtreme(t *testing.T, name string) {
	buildtest.Check(t, 600, func(c *buildtest.Case) {
		vary(c)
		c.Add(name, extreme(c), extreme(c), extreme(c))
	})
}

// interval returns a new variable without holes.
func interval(c *buildtest.Case, lo, hi int64) model.Var {
	from := c.Between(lo, hi)
	return c.Model.NewInt(model.Range(from, c.Between(from, hi)))
}

// boundsConsistent requires that each bound of each variable is that of a solution.
func boundsConsistent(t *testing.T, c *buildtest.Case) {
	c.Fixpoint = func(b *build.Builder, remaining [][]int64) {
		for x := range model.Var(c.Model.NumVars()) {
			var values []int64
			for _, solution := range remaining {
				values = append(values, solution[x])
			}
			require.Contains(t, values, b.Expr(x).Min(b))
			require.Contains(t, values, b.Expr(x).Max(b))
		}
	}
}
