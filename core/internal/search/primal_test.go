package search_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/core"
)

func TestLocalSearchPlacesQueensThroughTheirDiagonals(t *testing.T) {
	const n = 60
	m := new(core.Model)
	var rows, rising, falling []core.Var
	for i := range int64(n) {
		x, up, down := m.NewInt(1, n), m.NewInt(1+i, n+i), m.NewInt(1-i, n-i)
		m.Linear([]int64{1, -1}, []core.Var{up, x}, core.Equal, i)
		m.Linear([]int64{1, -1}, []core.Var{x, down}, core.Equal, i)
		rows, rising, falling = append(rows, x), append(rising, up), append(falling, down)
	}
	for _, xs := range [][]core.Var{rows, rising, falling} {
		m.Call("portfolio_all_different", xs)
	}
	o := solve(t, m, "lcg+local", enough)
	assert.Equal(t, core.Satisfied, o.Status)
	assert.Positive(t, o.LocalMoves)
	assert.Zero(t, o.Failures, "the engine only confirms")
}

// choices returns a model that takes as many items as it can, and one of each group at most.
func choices(groups, size int) *core.Model {
	m := new(core.Model)
	total := m.NewInt(0, int64(groups*size))
	xs, coefs := []core.Var{total}, []int64{-1}
	for range groups {
		first := len(xs)
		for range size {
			x := m.NewBool()
			for _, y := range xs[first:] {
				m.Linear([]int64{1, 1}, []core.Var{x, y}, core.AtMost, 1)
			}
			xs, coefs = append(xs, x), append(coefs, 1)
		}
	}
	m.Linear(coefs, xs, core.Equal, 0)
	m.Maximise(total)
	return m
}

func TestOneCoreSettlesTermsThatExcludeEachOther(t *testing.T) {
	o := solve(t, choices(10, 8), "lcg+core", enough)
	o.requireOptimum(t, 10, "core")
	assert.LessOrEqual(t, o.Cores, int64(10))
}

func TestGuidedWorkersAreExactAndRepeatInLockstep(t *testing.T) {
	const team = "lcg+lns:guide=pool:lns-patience=1,lcg+lp+lns:guide=pool,lcg+free:guide=pool"
	for seed := range uint64(3) {
		m, optimum := knapsack(rand.New(rand.NewPCG(seed, 7)), 22, 100)
		first, second := solve(t, m, team, enough), solve(t, m, team, enough)
		first.requireOptimum(t, optimum, team)
		require.Equal(t, first.Counters, second.Counters)
		require.Equal(t, first.objectives, second.objectives)
	}
}
