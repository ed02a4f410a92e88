package cores_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/portfolio/core"
)

// Each request takes one of three slots or pays a penalty, and some pairs cannot share a slot.
func TestPenaltiesForNoChoiceMatchBruteForce(t *testing.T) {
	const requests, values = 7, 4
	var cores int64
	for seed := range uint64(40) {
		rng := rand.New(rand.NewPCG(seed, 1))
		var m core.Model
		var slots, unserved []core.Var
		var penalties []int64
		var rivals [][2]int
		var apart []int64
		for pair := range int64(values * values) {
			if p, q := pair/values, pair%values; p != q || p == 0 {
				apart = append(apart, p, q)
			}
		}
		for i := range requests {
			slot, none := m.NewInt(0, values-1), m.NewBool()
			m.Call("int_eq_reif", slot, m.Constant(0), none)
			for k := range i {
				if rng.IntN(8) > 0 {
					rivals = append(rivals, [2]int{k, i})
					m.Call("portfolio_table", []core.Var{slots[k], slot}, apart)
				}
			}
			slots, unserved, penalties = append(slots, slot), append(unserved, none), append(penalties, 1+rng.Int64N(9))
		}
		total := m.NewInt(0, 100)
		m.Linear(append(penalties, -1), append(unserved, total), core.Equal, 0)
		m.Minimise(total)

		var config core.Config
		require.NoError(t, config.Set("method", "core"))
		solver, err := core.NewSolver(t.Context(), &m, core.SolverOptions{Config: config})
		require.NoError(t, err)
		var last core.Solution
		for last = range solver.Solutions(t.Context()) {
		}
		require.Equal(t, core.Optimal, solver.Status())
		require.Equal(t, leastPenalty(penalties, rivals), last.Objective(), "seed %d", seed)
		cores += solver.Stats().Get("cores")
	}
	require.Greater(t, cores, int64(100))
}

// leastPenalty tries all choices, two bits for each request.
func leastPenalty(penalties []int64, rivals [][2]int) int64 {
	least := int64(math.MaxInt64)
nextChoice:
	for choice := range 1 << (2 * len(penalties)) {
		slot := func(i int) int { return choice >> (2 * i) & 3 }
		for _, r := range rivals {
			if slot(r[0]) > 0 && slot(r[0]) == slot(r[1]) {
				continue nextChoice
			}
		}
		var sum int64
		for i, penalty := range penalties {
			if slot(i) == 0 {
				sum += penalty
			}
		}
		least = min(least, sum)
	}
	return least
}
