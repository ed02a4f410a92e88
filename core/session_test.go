package core

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/internal/ask"
	"example.com/portfolio/internal/brute"
	"example.com/portfolio/internal/draw"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/model"
)

func drawAims(rng *rand.Rand, m *model.Model, n int) {
	aims := make([]model.Aim, n)
	for i := range aims {
		aims[i] = model.Aim{Goal: model.Minimize + model.Goal(rng.IntN(2)), Var: model.Var(rng.IntN(m.NumVars()))}
	}
	m.SetAims(aims...)
}

func byAims(m *model.Model) func(a, b []int64) int {
	return func(a, b []int64) (order int) {
		for _, aim := range m.Aims() {
			order = cmp.Or(order, cmp.Compare(aim.Cost(a), aim.Cost(b)))
		}
		return order
	}
}

func valuesOf(s Solution) []int64 {
	values, _ := exchange.Open(exchange.Handle(s))
	return values
}

func meeting(all [][]int64, conditions []Condition) [][]int64 {
	return slices.DeleteFunc(slices.Clone(all), func(values []int64) bool {
		return slices.ContainsFunc(conditions, func(c Condition) bool { return values[c.Var] < c.Min || values[c.Var] > c.Max })
	})
}

// The constraints of a random model arrive one by one, among new variables, hints,
// goals and assumptions that come and go.
func TestASessionAgreesWithBruteForceAsItsModelGrows(t *testing.T) {
	var cores, optima int
	for seed := range uint64(700) {
		rng := rand.New(rand.NewPCG(seed, 14))
		var whole model.Model
		require.NoError(t, draw.Small(rng).Build(&whole))
		if whole.NumVars() == 0 {
			continue
		}
		m := new(Model)
		*m.open() = *whole.Unconstrained()
		inner, session := m.open(), NewSession(m, SolverOptions{Seed: seed})
		for i := range whole.NumConstraints() {
			c := whole.Constraint(i)
			inner.Copy(c, c.Mode, c.Control)
			all, ok := brute.All(inner)
			if !ok || rng.IntN(3) == 0 {
				continue
			}
			var assumed []Condition
			for range rng.IntN(5) {
				x := rng.IntN(inner.NumVars())
				v := inner.Domain(model.Var(x)).Min() + rng.Int64N(3)
				assumed = append(assumed, []Condition{Var(x).Is(v), Var(x).AtLeast(v), Var(x).AtMost(v)}[rng.IntN(3)])
			}
			drawAims(rng, inner, rng.IntN(3))
			answer, err := session.Solve(t.Context(), assumed...)
			require.NoError(t, err, seed)
			switch left := meeting(all, assumed); {
			case len(left) == 0:
				require.Equal(t, Unsatisfiable, answer.Status, seed)
				require.Subset(t, assumed, answer.Core, seed)
				require.Empty(t, meeting(all, answer.Core), seed)
				cores += min(len(answer.Core), 1)
			case inner.Goal == model.Satisfy:
				require.Equal(t, Satisfied, answer.Status, seed)
			default:
				require.Equal(t, Optimal, answer.Status, seed)
				require.Zero(t, byAims(inner)(slices.MinFunc(left, byAims(inner)), valuesOf(answer.Best)), seed)
				optima++
			}
			if x := model.Var(rng.IntN(inner.NumVars())); rng.IntN(4) == 0 {
				hint := model.Hint{Var: x, Value: inner.Domain(x).Max()}
				inner.Search.Hints = append(inner.Search.Hints, hint)
				ask.Hamming(inner, []model.Hint{hint})
			}
		}
	}
	assert.Greater(t, min(cores, optima), 100)
}

func TestASessionKeepsWhatItHasLearned(t *testing.T) {
	var m Model
	spare, pigeons := m.NewBool(), make([]Var, 7)
	for i := range pigeons {
		pigeons[i] = m.NewInt(1, 7)
		m.Linear([]int64{1, -1}, []Var{pigeons[i], spare}, AtMost, 6)
		for _, other := range pigeons[:i] {
			m.Linear([]int64{1, -1}, []Var{pigeons[i], other}, NotEqual, 0)
		}
	}
	var config Config
	require.NoError(t, config.Set("presolve-probe", "false"))
	session := NewSession(&m, SolverOptions{Config: config})
	var failures []int64
	for range 2 {
		answer, err := session.Solve(t.Context(), pigeons[0].AtMost(7), spare.Is(0))
		require.NoError(t, err)
		assert.Equal(t, Answer{Status: Unsatisfiable, Core: []Condition{spare.Is(0)}}, answer)
		failures = append(failures, session.Stats().Get("failures"))
		m.Linear([]int64{1, -1}, []Var{m.NewInt(0, 3), pigeons[1]}, AtMost, 0)
	}
	assert.Equal(t, failures[0], failures[1])
	answer, err := session.Solve(t.Context())
	require.NoError(t, err)
	assert.EqualValues(t, 1, answer.Best.Value(spare))
}

func TestALoneSolverMeetsGoalsInOrder(t *testing.T) {
	checked := 0
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 2))
		var m Model
		require.NoError(t, draw.Small(rng).Build(m.open()))
		all, ok := brute.All(m.open())
		if !ok || len(all) == 0 || m.open().NumVars() == 0 {
			continue
		}
		drawAims(rng, m.open(), 3)
		solver, err := NewSolver(t.Context(), &m, SolverOptions{})
		require.NoError(t, err)
		var last []int64
		for s := range solver.Solutions(t.Context()) {
			require.True(t, last == nil || byAims(m.open())(valuesOf(s), last) < 0, seed)
			last = valuesOf(s)
			require.Equal(t, last[m.open().Objective], s.Objective())
		}
		require.Equal(t, Optimal, solver.Status(), seed)
		require.Zero(t, byAims(m.open())(slices.MinFunc(all, byAims(m.open())), last), seed)
		checked++
	}
	assert.Greater(t, checked, 100)
}
