package rows

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/portfolio/core/internal/engine"
)

// The rows of these tests are over four variables from −2 to 2.
const numVars, least, most = 4, -2, 2

type point [numVars]int64

func (p point) value(x engine.Var) int64 { return p[x>>1-1] * (1 - 2*int64(x&1)) }

func allPoints() []point {
	points := []point{{}}
	for i := range numVars {
		var longer []point
		for _, p := range points {
			for p[i] = least; p[i] <= most; p[i]++ {
				longer = append(longer, p)
			}
		}
		points = longer
	}
	return points
}

func (r *Row) solutions(among []point) []point {
	var sum, coef, height big.Int
	return slices.DeleteFunc(slices.Clone(among), func(p point) bool {
		sum.SetInt64(-r.Bound)
		for _, t := range r.Terms {
			sum.Add(&sum, coef.Mul(coef.SetInt64(t.Coef), height.SetInt64(t.Height(p.value(t.Var)))))
		}
		return sum.Sign() > 0
	})
}

// randomRow has whole variables and steps of either sign, with their heights at now.
func randomRow(rng *rand.Rand, now point) *Row {
	r, size := new(Row), []int64{3, 10, 1000, 1 << 29, 1 << 55}[rng.IntN(5)]
	for range 1 + rng.IntN(6) {
		t := Term{Ramp: engine.Ramp{Low: least, High: most, Var: engine.Var(2 + rng.IntN(2*numVars))}}
		if rng.IntN(2) == 0 {
			t.Ramp = StepAt(t.Var, most-rng.Int64N(most-least))
		}
		t.Reached = t.Height(now.value(t.Var))
		r.Add(1+rng.Int64N(size), &t)
	}
	r.Tidy()
	r.Bound = rng.Int64N(r.Mass + 1)
	r.Tidy()
	return r
}

func TestRulesKeepEverySolution(t *testing.T) {
	points := allPoints()
	for seed := range uint64(600) {
		rng := rand.New(rand.NewPCG(seed, 2))
		now := points[rng.IntN(len(points))]
		r, other := randomRow(rng, now), randomRow(rng, now)
		want := r.solutions(points)
		r.Saturate()
		require.Equal(t, want, r.solutions(points), "seed %d: clipping", seed)

		if both := other.solutions(want); r.Combine(1+rng.Int64N(other.Greatest+1), other, 1+rng.Int64N(r.Greatest+1)) {
			require.Len(t, r.solutions(both), len(both), "seed %d: adding", seed)
		}

		want = r.solutions(points)
		violated := r.Slack < 0
		r.Divide(1 + rng.Int64N(r.Greatest+1))
		require.Len(t, r.solutions(want), len(want), "seed %d: dividing", seed)
		require.Equal(t, violated, r.Slack < 0, "seed %d: dividing keeps a conflict", seed)
	}
}
