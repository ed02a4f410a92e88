package simplex_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/core/internal/relax/simplex"
)

// randomRows has a solution within the widths. Its first row defines column 0.
func randomRows(rng *rand.Rand, widths []float64) []simplex.Row {
	n := len(widths)
	point, objective := make([]float64, n), simplex.Row{Entries: []simplex.Entry{{Index: 0, Value: -1}}}
	for j := 1; j < n; j++ {
		widths[j] = float64(1 + rng.IntN(5))
		point[j] = rng.Float64() * widths[j]
		objective.Entries = append(objective.Entries, simplex.Entry{Index: int32(j), Value: float64(1 + rng.IntN(50))})
	}
	widths[0] = 250 * float64(n)
	rows := []simplex.Row{objective}
	for range 1 + rng.IntN(2*n) {
		var r simplex.Row
		for _, j := range rng.Perm(n - 1)[:2+rng.IntN(min(n-2, 6))] {
			coef := float64((1 + rng.IntN(9)) * (1 - 2*rng.IntN(2)))
			r.Entries, r.Hi = append(r.Entries, simplex.Entry{Index: int32(j + 1), Value: coef}), r.Hi+coef*point[j+1]
		}
		if r.Lo = r.Hi; rng.IntN(8) > 0 {
			r.Lo, r.Hi = r.Lo-300, r.Hi+3*rng.Float64()
		}
		rows = append(rows, r)
	}
	return rows
}

func dot(entries []simplex.Entry, p *simplex.Program) (sum float64) {
	for _, e := range entries {
		sum += e.Value * p.Value(e.Index)
	}
	return sum
}

// Each answer is checked by its certificate: a solution and multipliers of equal
// value, or multipliers that no point within the bounds satisfies.
func TestAnswersCarryTheirProofs(t *testing.T) {
	seen := map[simplex.Status]int{}
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 1))
		widths := make([]float64, 4+rng.IntN(60))
		rows := randomRows(rng, widths)
		given := slices.Clone(rows)
		for i := range given {
			given[i].Entries = slices.Clone(given[i].Entries)
		}
		p := simplex.New(widths, 0, given)
		lo, hi := make([]float64, len(widths)), slices.Clone(widths)
		for range 100 {
			p.Work = 0
			status := p.Solve(math.Inf(1), 1e8)
			seen[status]++
			sum, least := make([]float64, len(widths)), 0.0
			for _, m := range p.Multipliers(status) {
				r := rows[m.Index]
				least -= max(m.Value*r.Lo, m.Value*r.Hi)
				for _, e := range r.Entries {
					sum[e.Index] += m.Value * e.Value
				}
			}
			for j := 1; j < len(sum); j++ {
				least += min(sum[j]*lo[j], sum[j]*hi[j])
			}
			if status == simplex.Infeasible {
				require.Positive(t, least+min(0, sum[0]*hi[0]), "seed %d", seed)
				clear(lo)
				copy(hi, widths)
			} else {
				require.Equal(t, simplex.Optimal, status, "seed %d", seed)
				if p.Value(0) > 1e-3 {
					require.InDelta(t, p.Value(0), least/-sum[0], 1e-2, "seed %d", seed)
				}
				violated := slices.IndexFunc(rows, func(r simplex.Row) bool { return dot(r.Entries, p) > r.Hi+1e-2 || dot(r.Entries, p) < r.Lo-1e-2 })
				require.Negative(t, violated, "seed %d", seed)
				j := 1 + rng.IntN(len(widths)-1)
				lo[j] = float64(rng.IntN(int(widths[j])))
				hi[j] = lo[j] + float64(rng.IntN(2))
			}
			for j := range widths {
				p.SetBounds(int32(j), lo[j], hi[j])
			}
		}
	}
	assert.Positive(t, seen[simplex.Infeasible])
	assert.Positive(t, seen[simplex.Optimal])
}
