package simplex_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/portfolio/core/internal/relax/firstorder"
	"example.com/portfolio/core/internal/relax/simplex"
)

// The two methods share no code, and this package has the programs.
func TestTheFirstOrderMethodComesCloseFromBelow(t *testing.T) {
	for _, family := range families {
		t.Run(family.name, func(t *testing.T) {
			for seed := range uint64(10) {
				g := family.make(rand.New(rand.NewPCG(seed, 1)), 60)
				exact := g.load()
				if exact.Solve(math.Inf(1), math.MaxInt) != simplex.Optimal {
					continue
				}
				// Half of the rows come late, as cuts do, and the first to come late leaves and returns.
				half := len(g.rows) / 2
				rough := firstorder.New(g.widths, 0, g.rows[:half])
				rough.Solve(math.Inf(1), math.MaxInt)
				for _, r := range g.rows[half:] {
					rough.AddRow(r)
				}
				rough.Solve(math.Inf(1), math.MaxInt)
				rough.Forget(int32(half))
				rough.AddRow(g.rows[half])
				require.True(t, rough.Refine())
				require.Equal(t, simplex.Optimal, rough.Solve(math.Inf(1), math.MaxInt))

				least := exact.Value(0)
				require.LessOrEqual(t, rough.Value(0), least+near(least), "seed %d", seed)
				require.InDelta(t, least, rough.Value(0), 0.02*least+near(least), "seed %d", seed)
				g.rows = append(g.rows, g.rows[half])
				require.InDelta(t, rough.Value(0), g.boundUnder(rough.Multipliers(simplex.Optimal)), near(least), "seed %d", seed)
			}
		})
	}
}

// boundUnder returns what the multipliers prove of the objective.
func (g *program) boundUnder(multipliers []simplex.Entry) (bound float64) {
	sum := make([]float64, len(g.widths))
	for _, m := range multipliers {
		r := g.rows[m.Index]
		bound -= max(m.Value*r.Lo, m.Value*r.Hi)
		for _, e := range r.Entries {
			sum[e.Index] += float64(m.Value * e.Value)
		}
	}
	for j := 1; j < len(sum); j++ {
		bound += min(0, sum[j]*g.widths[j])
	}
	return max(0, bound/-sum[0])
}
