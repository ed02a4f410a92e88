package search_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"

	"example.com/portfolio/core"
)

// multiKnapsack takes any one worker thousands of conflicts.
func multiKnapsack() *core.Model {
	const items, sides = 70, 5
	m, rng := new(core.Model), rand.New(rand.NewPCG(3, 7))
	xs, profits := make([]core.Var, items), make([]int64, items)
	for i := range xs {
		xs[i], profits[i] = m.NewBool(), rng.Int64N(100)
	}
	for range sides {
		weights := make([]int64, items)
		for i := range weights {
			weights[i] = 1 + rng.Int64N(100)
			profits[i] += weights[i]
		}
		m.Linear(weights, xs, core.AtMost, 25*items)
	}
	total := m.NewInt(0, 100*items*(sides+1))
	m.Linear(append(profits, -1), append(xs, total), core.Equal, 0)
	m.Maximise(total)
	return m
}

func TestEveryKindOfWorkerPropagatesImportedRows(t *testing.T) {
	for _, receiver := range []string{"lcg+free", "lcg+lns"} {
		pushing := func(overrides string) int64 {
			return solve(t, multiKnapsack(), "llg+free,"+receiver+overrides, 4e6).Workers[1].Stats.Get("pushingRows")
		}
		assert.Positive(t, pushing(""), receiver)
		assert.Zero(t, pushing(":import-row-effort=0"), receiver)
	}
}
