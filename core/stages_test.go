package core

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestASolverGoesOnPastTheClamp(t *testing.T) {
	// Only all_different tells that the greatest y is 2 or more, and so the cost past the first clamp.
	const price = 1 << 50
	m := new(Model)
	cost, ys := m.NewInt(0, math.MaxInt64), []Var{m.NewInt(0, 9), m.NewInt(0, 9), m.NewInt(0, 9)}
	m.AllDifferent(ys...)
	for _, y := range ys {
		m.Linear([]int64{price, -1}, []Var{y, cost}, AtMost, 0)
	}
	m.Minimise(cost)
	solver := solverOf(t, m, SolverOptions{})
	found := slices.Collect(solver.Solutions(t.Context()))
	assert.Equal(t, Optimal, solver.Status())
	assert.EqualValues(t, 2*price, found[len(found)-1].Objective())
}

func TestAnObjectiveWithNoEndIsNeverOptimal(t *testing.T) {
	m := new(Model)
	m.Maximise(m.NewInt(0, math.MaxInt64))
	solver := solverOf(t, m, SolverOptions{})
	found := slices.Collect(solver.Solutions(t.Context()))
	assert.Equal(t, Satisfied, solver.Status())
	assert.EqualValues(t, 1<<62-1, found[len(found)-1].Objective())
}

func TestAProofThatNeedsNoClampStands(t *testing.T) {
	m, xs := permutations(4, 4)
	m.Linear([]int64{1, 1, 1, 1}, xs, AtMost, 9)
	m.Linear([]int64{1, 3, -5}, []Var{xs[0], m.NewInt(0, math.MaxInt64), m.NewInt(0, math.MaxInt64)}, AtMost, 0)
	solver := solverOf(t, m, SolverOptions{})
	assert.Empty(t, slices.Collect(solver.Solutions(t.Context())))
	assert.Equal(t, Unsatisfiable, solver.Status())
}
