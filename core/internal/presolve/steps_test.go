package presolve_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/core/internal/presolve"
	"example.com/portfolio/internal/draw"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/options"
)

func integers(s *draw.Spec, n int, lo, hi int64) (xs []model.Var) {
	for range n {
		xs, s.Vars = append(xs, model.Var(len(s.Vars))), append(s.Vars, draw.Variable{Domain: model.Range(lo, hi)})
	}
	s.Outputs = append(s.Outputs, xs...)
	return xs
}

func add(s *draw.Spec, name string, args ...draw.Arg) {
	s.Calls = append(s.Calls, draw.NewCall(name, args...))
}

func run(t *testing.T, s *draw.Spec, request exchange.Request) *presolve.Problem {
	var m model.Model
	require.NoError(t, s.Build(&m))
	request.Options = options.Default()
	p, err := presolve.Run(t.Context(), &m, request)
	require.NoError(t, err)
	return p
}

// kept returns the solutions that presolve leaves, by their outputs.
func kept(t *testing.T, s *draw.Spec, request exchange.Request) (solutions [][]int64) {
	note := func(values []int64) { solutions = append(solutions, values[:len(s.Outputs)]) }
	require.True(t, solve(t, s, run(t, s, request), note, func(func(presolve.Var) int64) {}))
	return solutions
}

// triple has three different numbers that add up to 6, in any of six orders.
func triple() (*draw.Spec, []model.Var) {
	s := new(draw.Spec)
	xs := integers(s, 3, 1, 4)
	add(s, "portfolio_all_different", draw.Vars(xs...))
	add(s, "int_lin_eq", draw.Ints(1, 1, 1), draw.Vars(xs...), draw.Ints(6))
	return s, xs
}

func TestSymmetryKeepsWhatTheSearchWouldFindFirst(t *testing.T) {
	s, xs := triple()
	assert.Equal(t, [][]int64{{1, 2, 3}}, kept(t, s, exchange.Request{}))
	s.Search.Phases = []model.Phase{{Vars: []model.Var{xs[1], xs[2], xs[0]}, Branch: model.IndomainMax}}
	assert.Equal(t, [][]int64{{1, 3, 2}}, kept(t, s, exchange.Request{Solvers: 2}))
}

func TestSymmetryAgreesWithTheModelsOwnBreaking(t *testing.T) {
	s, xs := triple()
	add(s, "portfolio_lex_less", draw.Vars(xs[2]), draw.Vars(xs[0]))
	assert.Contains(t, kept(t, s, exchange.Request{}), []int64{3, 2, 1})
}

func TestValuesThatAreOnlyNamesComeInOrder(t *testing.T) {
	s := new(draw.Spec)
	xs := integers(s, 3, 1, 4)
	add(s, "int_ne", draw.Vars(xs[0]), draw.Vars(xs[1]))
	add(s, "int_ne", draw.Vars(xs[1]), draw.Vars(xs[2]))
	assert.ElementsMatch(t, [][]int64{{1, 2, 1}, {1, 2, 3}}, kept(t, s, exchange.Request{}))
}

func TestNothingIsDroppedWhereMoreThanABestSolutionIsWanted(t *testing.T) {
	s, xs := triple()
	integers(s, 1, 0, 1)
	assert.Len(t, kept(t, s, exchange.Request{}), 1)
	assert.Len(t, kept(t, s, exchange.Request{Enumerate: true}), 12)
	assert.Len(t, kept(t, s, exchange.Request{KeepSolutions: true}), 12)
	s.Search = model.Search{Hints: []model.Hint{{Var: xs[0], Value: 3}}}
	assert.Len(t, kept(t, s, exchange.Request{}), 12)
	s.Search = model.Search{Phases: []model.Phase{{Vars: xs, Select: model.FirstFail}}}
	assert.Len(t, kept(t, s, exchange.Request{Solvers: 1}), 12)
}

// knapsack maximises the given profits.
func knapsack(weights, profits []int64, capacity int64) *draw.Spec {
	s := new(draw.Spec)
	xs := integers(s, len(weights), 0, 1)
	s.Goal, s.Objective, s.Outputs = model.Maximize, integers(s, 1, -100, 100)[0], xs
	add(s, "int_lin_le", draw.Ints(weights...), draw.Vars(xs...), draw.Ints(capacity))
	add(s, "int_lin_eq", draw.Ints(append(profits, -1)...), draw.Vars(append(xs, s.Objective)...), draw.Ints(0))
	return s
}

func TestDualFixingSeesThroughTheObjective(t *testing.T) {
	solutions := kept(t, knapsack([]int64{2, 3, 1, 0}, []int64{2, 3, -1, 4}, 4), exchange.Request{})
	assert.ElementsMatch(t, [][]int64{{0, 0, 0, 1}, {1, 0, 0, 1}, {0, 1, 0, 1}}, solutions)
}

func TestQueensBecomeThreeAllDifferents(t *testing.T) {
	s := new(draw.Spec)
	xs := integers(s, 8, 1, 8)
	for i, x := range xs {
		for j, y := range xs[:i] {
			for slope := -1; slope <= 1; slope++ {
				add(s, "int_lin_ne", draw.Ints(1, -1), draw.Vars(x, y), draw.Ints(int64(slope*(i-j))))
			}
		}
	}
	p := run(t, s, exchange.Request{Enumerate: true})
	assert.Len(t, slices.Collect(p.AllCalls()), 3)
	assert.Empty(t, p.Linears)
}

func TestPairwiseOrdersBecomeAResource(t *testing.T) {
	s := new(draw.Spec)
	starts := integers(s, 4, 0, 20)
	before := func(i, j int) model.Var {
		c := draw.NewCall("int_lin_le", draw.Ints(1, -1), draw.Vars(starts[i], starts[j]), draw.Ints(int64(-i-2)))
		c.Mode, c.Control = model.Reified, model.Var(len(s.Vars))
		s.Vars, s.Calls = append(s.Vars, draw.Variable{Domain: model.Range(0, 1), IsBool: true}), append(s.Calls, c)
		return c.Control
	}
	for i := range starts {
		for j := range i {
			add(s, "bool_clause", draw.Vars(before(i, j), before(j, i)), draw.Vars())
		}
	}
	p := run(t, s, exchange.Request{Enumerate: true})
	require.Len(t, p.Resources, 1)
	require.Len(t, p.Resources[0].Tasks, 4)
	for _, task := range p.Resources[0].Tasks {
		assert.Equal(t, presolve.Task{Start: task.Start, Extra: int64(task.Start.Model()) + 2}, task)
	}
}
