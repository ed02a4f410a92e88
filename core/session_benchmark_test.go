package core

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

// A hundred questions about one job shop with a deadline: can this task start by then? After
// every tenth, two tasks are put in order for good.
func BenchmarkRelatedSolves(b *testing.B) {
	for name, anew := range map[string]bool{"session": false, "anew": true} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				askAboutAJobShop(b, anew)
			}
		})
	}
}

func askAboutAJobShop(b *testing.B, anew bool) {
	const size, deadline = 10, 900
	m, starts := jobShop(size, deadline)
	rng, session := rand.New(rand.NewPCG(2, 2)), NewSession(m, SolverOptions{})
	var config Config
	require.NoError(b, config.Set("branching", "alternate"))
	var ticks, solvable int64
	for i := range 100 {
		task := rng.IntN(len(starts))
		wish := starts[task].AtMost(int64(task%size)*deadline/size + rng.Int64N(60))
		if i%10 == 9 {
			m.Linear([]int64{1, -1}, []Var{starts[task/size*size+2], starts[rng.IntN(size)*size+7]}, AtMost, 0)
		}
		var status Status
		if anew {
			variant := m.Clone()
			variant.Linear([]int64{1}, []Var{wish.Var}, AtMost, wish.Max)
			solver, err := NewSolver(b.Context(), variant, SolverOptions{Config: config})
			require.NoError(b, err)
			for range solver.Solutions(b.Context()) {
			}
			status, ticks = solver.Status(), ticks+solver.Stats().Get("ticks")
		} else {
			answer, err := session.Solve(b.Context(), wish)
			require.NoError(b, err)
			status, ticks = answer.Status, session.Stats().Get("ticks")
		}
		if status == Satisfied {
			solvable++
		}
	}
	b.ReportMetric(float64(ticks), "ticks")
	b.ReportMetric(float64(solvable), "solvable")
}

func jobShop(size int, deadline int64) (m *Model, starts []Var) {
	m = new(Model)
	rng := rand.New(rand.NewPCG(1, 1))
	onMachine, durations := make([][]Var, size), make([][]Var, size)
	for range size {
		var before int64
		for step, machine := range rng.Perm(size) {
			duration := 1 + rng.Int64N(99)
			start := m.NewInt(0, deadline-duration)
			if step > 0 {
				m.Linear([]int64{1, -1}, []Var{start, starts[len(starts)-1]}, AtLeast, before)
			}
			starts, before = append(starts, start), duration
			onMachine[machine], durations[machine] = append(onMachine[machine], start), append(durations[machine], m.Constant(duration))
		}
	}
	for machine := range size {
		m.Disjunctive(onMachine[machine], durations[machine])
	}
	return m, starts
}
