package core

import (
	"context"
	"maps"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// permutations has n distinct variables with values from 1 to top.
func permutations(n int, top int64) (*Model, []Var) {
	m, xs := new(Model), make([]Var, n)
	for i := range xs {
		xs[i] = m.NewInt(1, top)
	}
	m.AllDifferent(xs...)
	return m, xs
}

func solverOf(t *testing.T, m *Model, opts SolverOptions) *Solver {
	solver, err := NewSolver(t.Context(), m, opts)
	require.NoError(t, err)
	return solver
}

func TestSolverStatuses(t *testing.T) {
	for _, tc := range []struct {
		top       int64
		all       bool
		solutions int
		status    Status
	}{{4, true, 24, AllSolutions}, {4, false, 1, Satisfied}, {3, true, 0, Unsatisfiable}, {3, false, 0, Unsatisfiable}} {
		m, _ := permutations(4, tc.top)
		solver := solverOf(t, m, SolverOptions{All: tc.all})
		assert.Len(t, slices.Collect(solver.Solutions(t.Context())), tc.solutions)
		assert.Equal(t, tc.status, solver.Status())
		assert.NoError(t, solver.Err())
	}
}

func TestSolverGoesOnWhereItStopped(t *testing.T) {
	m, xs := permutations(3, 3)
	solver := solverOf(t, m, SolverOptions{All: true})
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	assert.Empty(t, slices.Collect(solver.Solutions(cancelled)))
	assert.Equal(t, Unknown, solver.Status())

	seen := map[[2]int64]bool{}
	for range 7 {
		for s := range solver.Solutions(t.Context()) {
			seen[[2]int64{s.Value(xs[0]), s.Value(xs[1])}] = true
			break
		}
	}
	assert.Len(t, seen, 6)
	assert.Equal(t, AllSolutions, solver.Status())
}

func TestSolverOptimisesAndRepeatsItself(t *testing.T) {
	m, xs := permutations(5, 5)
	total := m.NewInt(0, 100)
	m.Linear([]int64{3, 1, 5, 2, 4, -1}, append(xs, total), Equal, 0)
	m.Maximise(total)
	opts := SolverOptions{Seed: 7}
	require.NoError(t, opts.Config.Set("branching", "activity"))
	var counts []map[string]int64
	for range 2 {
		solver, best := solverOf(t, m, opts), int64(0)
		for s := range solver.Solutions(t.Context()) {
			assert.Greater(t, s.Objective(), best)
			best = s.Objective()
		}
		assert.EqualValues(t, 1+4+9+16+25, best)
		assert.Equal(t, Optimal, solver.Status())
		assert.Positive(t, solver.Stats().Get("ticks"))
		counts = append(counts, maps.Collect(solver.Stats().All()))
	}
	assert.Equal(t, counts[0], counts[1])
}

func TestSolverRefusesAMistakenModel(t *testing.T) {
	var m Model
	m.Call("int_le", 1)
	_, err := NewSolver(t.Context(), &m, SolverOptions{})
	assert.ErrorContains(t, err, "int_le")
}
