package graph

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/build/buildtest"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/options"
)

func randomBase(c *buildtest.Case) int64 { return []int64{0, 1, 1, -3, 1 << 60, -1 << 60}[c.IntN(6)] }

// successors returns n variables with about three indices each, and now and then
// a value that is no index, a constant or a repeated variable.
func successors(c *buildtest.Case, n int, base int64) model.Arg {
	xs, planted := make([]model.Var, n), c.Perm(n)
	for i := range xs {
		values := []int64{base + int64(planted[i]), base + int64(i+1)%int64(n), base + int64(i), c.Between(base-1, base+int64(n))}
		values[c.IntN(4)] = base + c.Int64N(int64(n))
		switch xs[i] = c.Model.Constant(values[0]); c.IntN(30) {
		case 0:
		case 1:
			xs[i] = xs[c.IntN(i+1)]
		default:
			xs[i] = c.Model.NewInt(model.SetOf(values...))
		}
	}
	return c.Model.VarsArg(xs...)
}

func TestCircuitAndSubcircuit(t *testing.T) {
	for _, name := range []string{"portfolio_circuit", "portfolio_subcircuit"} {
		t.Run(name, func(t *testing.T) {
			buildtest.Check(t, 1000, func(c *buildtest.Case) {
				c.Options.CircuitReach = c.IntN(3) > 0
				if c.IntN(4) == 0 {
					c.WithoutBudget()
				}
				if c.IntN(4) == 0 {
					c.Options.LightAbove = 0
				}
				base := randomBase(c)
				c.Add(name, successors(c, c.IntN(9), base), c.Model.IntsArg(base))
			})
		})
	}
}

func TestCircuitNeedsAWayBack(t *testing.T) {
	// Two triangles, and one arc from the first to the second.
	domains := [][]int64{{1, 2, 3}, {0, 2}, {0, 1}, {4, 5}, {3, 5}, {3, 4}}
	for _, reach := range []bool{false, true} {
		opts := options.Default()
		opts.CircuitReach = reach
		s := engine.New()
		b := build.New(s.Loader(), 0, opts)
		var next []build.Expr
		for _, values := range domains {
			next = append(next, build.Of(b.NewInt(model.SetOf(values...))))
		}
		postTour(b, next, false)
		require.Equal(t, reach, s.Propagate() == engine.Failed)
	}
}
