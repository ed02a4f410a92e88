package search_test

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/core"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/options"
	"example.com/portfolio/internal/stats"
	"example.com/portfolio/strategies"
	"example.com/portfolio/worker"
)

// enough is far more ticks than any of these models needs.
const enough = 50_000_000

type outcome struct {
	worker.Result
	*stats.Counters
	objectives []int64
}

func solve(t *testing.T, m *core.Model, list string, work int64) (o outcome) {
	t.Helper()
	team, err := strategies.ParseList(list)
	require.NoError(t, err)
	var config core.Config // presolve would solve some of these models by itself
	for _, step := range []string{"presolve-dual", "presolve-symmetry", "presolve-all-different"} {
		require.NoError(t, config.Set(step, "false"))
	}
	o.Result, err = worker.Solve(context.Background(), m, worker.Options{
		Threads: len(team), Strategies: team, WorkLimit: work, Deterministic: true, Config: config,
		OnSolution: func(s core.Solution) error {
			_, objective := exchange.Open(exchange.Handle(s))
			o.objectives = append(o.objectives, objective)
			return nil
		},
	})
	require.NoError(t, err)
	require.Empty(t, o.Faults)
	o.Counters = stats.Open((*stats.Handle)(&o.Stats))
	return o
}

func (o outcome) requireOptimum(t *testing.T, want int64, name string) {
	t.Helper()
	require.Equal(t, core.Optimal, o.Status, name)
	require.Equal(t, want, o.objectives[len(o.objectives)-1], name)
}

// methods returns each way to optimise, with each kind of learning.
func methods(t *testing.T) (list []string) {
	option, err := options.Lookup("method")
	require.NoError(t, err)
	for _, method := range option.Choices {
		list = append(list, "lcg+free:method="+method, "llg+free:method="+method)
	}
	return list
}

// knapsack returns a model whose profits are multiples of unit, and its optimum by
// dynamic programming.
func knapsack(rng *rand.Rand, items int, unit int64) (*core.Model, int64) {
	m := new(core.Model)
	var xs []core.Var
	var weights, profits []int64
	best := make([]int64, 3*items) // by capacity
	for range items {
		weight, profit := 1+rng.Int64N(12), unit*(1+rng.Int64N(20))+rng.Int64N(2)
		xs, weights, profits = append(xs, m.NewBool()), append(weights, weight), append(profits, profit)
		for room := len(best) - 1; room >= int(weight); room-- {
			best[room] = max(best[room], best[room-int(weight)]+profit)
		}
	}
	total := m.NewInt(0, int64(items)*21*unit)
	m.Linear(weights, xs, core.AtMost, int64(len(best)-1))
	m.Linear(append(profits, -1), append(xs, total), core.Equal, 0)
	m.Maximise(total)
	return m, best[len(best)-1]
}

func TestEachMethodFindsTheOptimumAtAnyMagnitude(t *testing.T) {
	var reached stats.Counters
	for _, method := range methods(t) {
		for seed, unit := range []int64{1, 1, 1 << 20, 1 << 45, 1 << 53, 1 << 54} {
			m, optimum := knapsack(rand.New(rand.NewPCG(uint64(seed), 7)), 12, unit)
			o := solve(t, m, method, enough)
			o.requireOptimum(t, optimum, method)
			reached.Merge(o.Counters)
		}
	}
	assert.Positive(t, reached.Cores)
	assert.Positive(t, reached.Neighbourhoods)
}

func TestEachMethodCrossesTheWholeRange(t *testing.T) {
	for _, method := range methods(t) {
		m := new(core.Model)
		x, y := m.NewInt(-engine.MaxValue, engine.MaxValue), m.NewInt(-engine.MaxValue, engine.MaxValue)
		m.Call("int_lt", x, y)
		m.Maximise(x)
		// The annotation starts from the worst solution, and gains one at a time.
		inner := model.Open((*model.Handle)(m))
		inner.Search.Phases = []model.Phase{{Vars: inner.Outputs[1:], Branch: model.IndomainMin}}
		for _, branching := range []string{"model", "activity"} {
			solve(t, m, method+":branching="+branching, enough).requireOptimum(t, engine.MaxValue-1, method)
		}
	}
}

// colouring returns the colouring of a clique of n nodes, by disequalities alone. The
// optimum is the first solution, and clauses take exponentially long to prove it.
func colouring(n, colours int64) *core.Model {
	m := new(core.Model)
	most := m.NewInt(1, colours)
	var xs []core.Var
	for range n {
		x := m.NewInt(1, colours)
		m.Call("int_le", x, most)
		for _, y := range xs {
			m.Call("int_ne", x, y)
		}
		xs = append(xs, x)
	}
	m.Minimise(most)
	return m
}

func TestExhaustedNeighbourhoodsProveNothing(t *testing.T) {
	for _, list := range []string{"lcg+lns", "lcg+lns:lns-conflicts=1,lcg+lns:lns-patience=1,lcg+lns"} {
		o := solve(t, colouring(25, 30), list, 1_000_000)
		assert.Greater(t, o.Neighbourhoods, int64(20))
		assert.Equal(t, core.Satisfied, o.Status)
		assert.Equal(t, int64(25), slices.Min(o.objectives))
	}
}

func TestASearchThatForgetsItsClausesEndsDespiteRestarts(t *testing.T) {
	for _, strategy := range []string{"lcg:keep-clauses=false", "lcg+quick:keep-clauses=false", "llg-noclauses"} {
		m := colouring(6, 5)
		model.Open((*model.Handle)(m)).Search.Restart = model.Restart{Kind: model.RestartConstant, Scale: 1}
		assert.Equal(t, core.Unsatisfiable, solve(t, m, strategy, enough).Status, strategy)
	}
}
