package worker

import (
	"fmt"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/core"
	"example.com/portfolio/fzn"
	"example.com/portfolio/internal/exchange"
)

func TestTreeWorkersCloseLeavesAndFindTheOptimum(t *testing.T) {
	config := unaided(t)
	require.NoError(t, config.Set("tree-conflicts", "5"))
	require.NoError(t, config.Set("tree-report", "3000"))
	for _, opts := range []Options{{Threads: 4, Deterministic: true}, {Threads: 2}, {Threads: 1}} {
		m, optimum := knapsack(1, 16)
		opts.Config, opts.Strategies = config, list(t, "tree,tree,tree,tree")
		result, err := Solve(t.Context(), m, opts)
		require.NoError(t, err)
		assert.Equal(t, core.Optimal, result.Status)
		assert.Equal(t, optimum, result.Best.Objective())
		if opts.Deterministic {
			assert.Positive(t, result.Stats.Get("treeClosed"))
		}
	}
}

func TestEnumerationTakesLinearWorkAndConstantMemory(t *testing.T) {
	enumerate := func(values int64) Result {
		var m core.Model
		m.NewInt(0, 3)
		m.NewInt(1, values)
		result, err := Solve(t.Context(), &m, Options{Threads: 1, All: true})
		require.NoError(t, err)
		require.Equal(t, 4*values, result.Solutions)
		return result
	}
	few, many := enumerate(500), enumerate(5000)
	assert.Less(t, many.PathTicks, 11*few.PathTicks)
	assert.Equal(t, few.Workers[0].Bytes, many.Workers[0].Bytes)
}

func TestADeepDiveOnOneOutputTakesLinearWork(t *testing.T) {
	enumerate := func(values int) int64 {
		text := fmt.Sprintf("var 1..%d: x :: output_var;\nsolve :: int_search([x], input_order, outdomain_min, complete) satisfy;", values)
		problem, err := fzn.Read(t.Context(), strings.NewReader(text), "dive.fzn")
		require.NoError(t, err)
		result, err := Solve(t.Context(), problem.Model(), Options{Threads: 1, MaxSolutions: 5})
		require.NoError(t, err)
		require.EqualValues(t, 5, result.Solutions)
		return result.PathTicks
	}
	assert.Less(t, enumerate(20_000), 11*enumerate(2000))
}

func TestThreadsBeyondTheCoresWaitForASolution(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	p := fake(func(s *fakeSolver) exchange.Outcome {
		if s.index == 63 {
			return exchange.Exhausted
		}
		if s.calls == 200 && s.Incumbent() == nil {
			assert.EqualValues(t, 1, s.program.made.Load())
			s.cost(7)
		}
		return exchange.Paused
	})
	result, _ := p.play(t, minimisation(), Options{Threads: 64})
	assert.Equal(t, core.Optimal, result.Status)
}
