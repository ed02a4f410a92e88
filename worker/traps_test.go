package worker

// The traps of sharing that only the real engine can fall into. Those of the
// referee are in referee_test.go.

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/core"
	"example.com/portfolio/fzn"
)

// knapsack returns a model whose profits are close to its weights, which makes
// for many near misses, and its optimum by dynamic programming.
func knapsack(seed uint64, items int) (m *core.Model, optimum int64) {
	rng, capacity := rand.New(rand.NewPCG(seed, 0)), 25*int64(items)
	m = new(core.Model)
	var xs []core.Var
	var weights, profits []int64
	best := make([]int64, capacity+1)
	for range items {
		weight := 10 + rng.Int64N(90)
		profit := weight + rng.Int64N(20)
		xs, weights, profits = append(xs, m.NewBool()), append(weights, weight), append(profits, profit)
		for room := capacity; room >= weight; room-- {
			best[room] = max(best[room], best[room-weight]+profit)
		}
	}
	total := m.NewInt(0, 120*int64(items))
	m.Linear(weights, xs, core.AtMost, capacity)
	m.Linear(append(profits, -1), append(xs, total), core.Equal, 0)
	m.Maximise(total)
	return m, best[capacity]
}

// unaided turns off the steps of presolve that would make these models easy.
func unaided(t *testing.T) (config core.Config) {
	for _, step := range []string{"presolve-symmetry", "presolve-all-different"} {
		require.NoError(t, config.Set(step, "false"))
	}
	return config
}

// Were a guess a fact of the root, it would reach the peer, and cut off the
// optimum or show as a bound beyond it.
func TestGuessesAreNeverFacts(t *testing.T) {
	for _, guesser := range []string{"lns", "core", "bisect", "llg+lns"} {
		var heard int64
		for seed := range uint64(6) {
			m, optimum := knapsack(seed, 18)
			for _, work := range []int64{1e5, 0} {
				opts := Options{Threads: 2, Deterministic: true, Strategies: list(t, guesser+",lcg"), WorkLimit: work, Config: unaided(t)}
				result, err := Solve(t.Context(), m, opts)
				require.NoError(t, err)
				require.Empty(t, result.Faults)
				require.True(t, result.HasBound)
				assert.GreaterOrEqual(t, result.Bound, optimum, "%s on seed %d", guesser, seed)
				if work == 0 {
					assert.Equal(t, core.Optimal, result.Status)
					assert.Equal(t, optimum, result.Best.Objective(), "%s on seed %d", guesser, seed)
				}
				heard += result.Workers[1].Traffic.Imported.Total()
			}
		}
		assert.Positive(t, heard, guesser)
	}
}

func read(t *testing.T, text string) *fzn.Problem {
	problem, err := fzn.Read(t.Context(), strings.NewReader(text), "test.fzn")
	require.NoError(t, err)
	return problem
}

// pigeons declares n variables with the values 1 to holes, which differ in
// pairs, and returns their names.
func pigeons(n, holes int) (text, names string) {
	var declarations, constraints string
	for i := range n {
		declarations += fmt.Sprintf("var 1..%d: x%d :: output_var;\n", holes, i)
		names += fmt.Sprintf("x%d,", i)
		for j := range i {
			constraints += fmt.Sprintf("constraint int_ne(x%d, x%d);\n", j, i)
		}
	}
	return declarations + constraints, strings.TrimSuffix(names, ",")
}

func TestEachOutputIsEnumeratedOnceOnAnyThreads(t *testing.T) {
	text, _ := pigeons(6, 7)
	// Each output has several values of hidden, and only x0 = 7 has none.
	problem := read(t, "var 1..7: hidden;\n"+text+"constraint int_lt(x0, hidden);\nsolve satisfy;")
	for _, opts := range []Options{{Threads: 1}, {Threads: 3}, {Threads: 8, Free: true}, {Threads: 4, Deterministic: true}} {
		seen := map[string]bool{}
		opts.All, opts.OnSolution = true, func(s core.Solution) error {
			seen[string(problem.AppendSolution(nil, s))] = true
			return nil
		}
		result, err := Solve(t.Context(), problem.Model(), opts)
		require.NoError(t, err)
		assert.Equal(t, core.AllSolutions, result.Status)
		assert.Equal(t, 6*6*5*4*3*2, len(seen))
		assert.EqualValues(t, len(seen), result.Solutions)
		if opts.Deterministic {
			for _, w := range result.Workers {
				assert.Positive(t, w.Solutions, "every worker has a part")
			}
		}
	}
}

func TestAWorkerThatNeverRestartsStillImports(t *testing.T) {
	text, names := pigeons(11, 10)
	problem := read(t, text+"solve :: int_search(["+names+"], input_order, indomain_min, complete) satisfy;")
	opts := Options{Threads: 2, Deterministic: true, Strategies: list(t, "lcg,lcg+quick:share-clause-size=64"), WorkLimit: 3e6}
	opts.Config = unaided(t)
	result, err := Solve(t.Context(), problem.Model(), opts)
	require.NoError(t, err)
	follower := result.Workers[0]
	assert.Zero(t, follower.Stats.Get("restarts"))
	assert.Positive(t, follower.Traffic.Imported.Clauses)
	assert.Positive(t, follower.Stats.Get("usedClauses"))
}
