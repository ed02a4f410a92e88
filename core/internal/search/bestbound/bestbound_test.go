package bestbound_test

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/portfolio/core"
)

// optimum solves m to the end, with further options as name=value.
func optimum(t *testing.T, m *core.Model, edits string) (int64, core.Stats) {
	t.Helper()
	var config core.Config
	for edit := range strings.FieldsSeq("method=best-bound branching=activity relax=true relax-effort=100 relax-leads=true " + edits) {
		name, value, _ := strings.Cut(edit, "=")
		require.NoError(t, config.Set(name, value))
	}
	solver, err := core.NewSolver(t.Context(), m, core.SolverOptions{Config: config})
	require.NoError(t, err)
	var last core.Solution
	for last = range solver.Solutions(t.Context()) {
	}
	require.Equal(t, core.Optimal, solver.Status())
	return last.Objective(), solver.Stats()
}

// Profits close to the weights make trees that outgrow their first room.
func TestKnapsacksMatchDynamicProgramming(t *testing.T) {
	var mostNodes int64
	for seed := range uint64(9) {
		rng := rand.New(rand.NewPCG(seed, 1))
		var m core.Model
		var xs []core.Var
		var weights, profits []int64
		best := make([]int64, 1500)
		for range 14 {
			weight := 50 + rng.Int64N(200)
			profit, copies := weight+rng.Int64N(6), 1+rng.Int64N(2)
			xs, weights, profits = append(xs, m.NewInt(0, copies)), append(weights, weight), append(profits, profit)
			for range copies {
				for room := int64(len(best) - 1); room >= weight; room-- {
					best[room] = max(best[room], best[room-weight]+profit)
				}
			}
		}
		total := m.NewInt(0, 10_000)
		m.Linear(weights, xs, core.AtMost, int64(len(best)-1))
		m.Linear(append(profits, -1), append(xs, total), core.Equal, 0)
		m.Maximise(total)
		got, stats := optimum(t, &m, []string{"", "gomory=false rounding-cuts=false", "relax=false"}[seed%3])
		require.Equal(t, best[len(best)-1], got, "seed %d", seed)
		mostNodes = max(mostNodes, stats.Get("nodes"))
	}
	require.Greater(t, mostNodes, int64(300))
}

// The cuts on completion times are the hull of one machine, whose optimum is Smith's order.
func TestCompletionTimesCloseOneMachine(t *testing.T) {
	type job struct{ length, weight int64 }
	rng := rand.New(rand.NewPCG(1, 2))
	var m core.Model
	var jobs []job
	var starts, lengths []core.Var
	var weights []int64
	for range 14 {
		j := job{1 + rng.Int64N(20), 1 + rng.Int64N(20)}
		jobs, weights = append(jobs, j), append(weights, j.weight)
		starts, lengths = append(starts, m.NewInt(0, 300)), append(lengths, m.Constant(j.length))
	}
	total := m.NewInt(0, 100_000)
	m.Call("portfolio_disjunctive", starts, lengths)
	m.Linear(append(weights, -1), append(starts, total), core.Equal, 0)
	m.Minimise(total)
	slices.SortFunc(jobs, func(a, b job) int { return cmp.Compare(a.length*b.weight, b.length*a.weight) })
	var want, now int64
	for _, j := range jobs {
		want, now = want+j.weight*now, now+j.length
	}
	got, stats := optimum(t, &m, "")
	require.Equal(t, want, got)
	require.Positive(t, stats.Get("constraintCuts"))
	require.Less(t, stats.Get("failures"), int64(200))
}

// The flow through an automaton is its hull, so the root's bound is the shortest path.
func TestTheFlowThroughAnAutomatonNeedsNoSearch(t *testing.T) {
	const length, states, symbols, far = 30, 6, 4, 1 << 30
	for seed := range uint64(12) {
		rng := rand.New(rand.NewPCG(seed, 4))
		var m core.Model
		var next []int64
		for i := range states * symbols {
			// The last two symbols are alike, and the first always leads on.
			if next = append(next, max(rng.Int64N(states+4)-3, 1-int64(min(i%symbols, 1)))); i%symbols == symbols-1 {
				next[i] = next[i-1]
			}
		}
		var word, costs []core.Var
		least := append([]int64{0}, slices.Repeat([]int64{far}, states-1)...)
		for range length {
			prices, longer := make([]int64, symbols), slices.Repeat([]int64{far}, states)
			for on := range prices {
				prices[on] = rng.Int64N(1000)
			}
			for i, to := range next {
				if to > 0 {
					longer[to-1] = min(longer[to-1], least[i/symbols]+prices[i%symbols])
				}
			}
			x, cost := m.NewInt(1, symbols), m.NewInt(0, 1000)
			m.Call("array_int_element", x, prices, cost)
			word, costs, least = append(word, x), append(costs, cost), longer
		}
		total := m.NewInt(0, far)
		m.Call("portfolio_regular", word, states, symbols, next, 1, []int64{1, 2, 3, 4, 5, 6})
		m.Linear(append(slices.Repeat([]int64{1}, length), -1), append(costs, total), core.Equal, 0)
		m.Minimise(total)
		got, stats := optimum(t, &m, "gomory=false rounding-cuts=false clique-cuts=false implied-bound-cuts=false zero-half-cuts=false "+
			[]string{"", "diagram-limit=0"}[seed%2])
		require.Equal(t, slices.Min(least), got, "seed %d", seed)
		require.LessOrEqual(t, stats.Get("failures"), int64(2), "seed %d", seed)
	}
}
