package core

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func best(t *testing.T, m *Model, x Var) int64 {
	answer, err := NewSession(m, SolverOptions{}).Solve(t.Context())
	require.NoError(t, err)
	require.Equal(t, Optimal, answer.Status)
	return answer.Best.Value(x)
}

func TestAVariableThatIsUnsetOrAnothersIsRefused(t *testing.T) {
	other := NewModel()
	for want, x := range map[string]Var{"is unset": map[string]Var{}["missing"], "not of this model": other.NewInt(0, 1)} {
		for _, use := range []func(m *Model){
			func(m *Model) { m.AllDifferent(x) },
			func(m *Model) { m.Minimise(x) },
			func(m *Model) { m.ThenMaximise(x) },
			func(m *Model) { m.Hint(x, 1) },
			func(m *Model) { m.Alternatives(2, 0, x) },
			func(m *Model) { m.Post(below{}, x) },
		} {
			m := NewModel()
			m.NewInt(0, 1)
			_, err := NewSession(m, SolverOptions{}).Solve(t.Context(), x.Is(1))
			assert.ErrorContains(t, err, want)
			use(m)
			_, err = NewSolver(t.Context(), m, SolverOptions{})
			assert.ErrorContains(t, err, want)
		}
	}
}

func TestCopiesThatAreChangedApartAreRefused(t *testing.T) {
	var a Model
	x := a.NewInt(0, 9)
	b := a
	b.Maximise(x) // a copy has always had a goal of its own
	assert.EqualValues(t, 9, best(t, &b, x))
	b.Linear([]int64{1}, []Var{x}, AtMost, 3)
	assert.EqualValues(t, 3, best(t, &b, x), "a model may move")
	assert.ErrorContains(t, a.Err(), "use Clone")
	a.Linear([]int64{1}, []Var{x}, AtMost, 5)
	assert.ErrorContains(t, a.Err(), "use Clone")
	assert.ErrorContains(t, b.Err(), "use Clone")
	assert.ErrorContains(t, b.Clone().Err(), "use Clone")
}

func TestClonesAreChangedApart(t *testing.T) {
	a := NewModel()
	x := a.NewInt(0, 9)
	a.Maximise(x)
	b := a.Clone()
	ofA, ofB := a.NewInt(0, 3), b.NewInt(0, 5)
	a.Call("int_le", x, ofA)
	b.Call("int_le", x, ofB)
	assert.EqualValues(t, 3, best(t, a, ofA))
	assert.EqualValues(t, 5, best(t, b, ofB))
	a.Minimise(ofB)
	b.Minimise(ofA)
	assert.ErrorContains(t, a.Err(), "not of this model")
	assert.ErrorContains(t, b.Err(), "not of this model")
}

func TestTypedCallsStateWhatTheySay(t *testing.T) {
	one := []int64{1, 1}
	for name, tc := range map[string]struct {
		post  func(m *Model, x []Var, b Var)
		holds func(x []int64, b bool) bool
	}{
		"if":      {func(m *Model, x []Var, b Var) { m.LinearIf(b, one, x[:2], AtLeast, 3) }, func(x []int64, b bool) bool { return !b || x[0]+x[1] >= 3 }},
		"iff":     {func(m *Model, x []Var, b Var) { m.LinearIff(b, one, x[:2], NotEqual, 3) }, func(x []int64, b bool) bool { return b == (x[0]+x[1] != 3) }},
		"clause":  {func(m *Model, _ []Var, b Var) { m.ClauseIff(b, nil, nil) }, func(_ []int64, b bool) bool { return !b }},
		"maximum": {func(m *Model, x []Var, _ Var) { m.Maximum(x[0], x[1:]...) }, func(x []int64, _ bool) bool { return x[0] == max(x[1], x[2]) }},
		"minimum": {func(m *Model, x []Var, _ Var) { m.Minimum(x[0], x[1:]...) }, func(x []int64, _ bool) bool { return x[0] == min(x[1], x[2]) }},
		"count":   {func(m *Model, x []Var, b Var) { m.Count(b, x[:1], 2) }, func(x []int64, b bool) bool { return b == (x[0] == 2) }},
		"element": {func(m *Model, x []Var, _ Var) { m.Element(x[0], x[1:], x[1]) }, func(x []int64, _ bool) bool { return x[1] < 2 && x[0] == x[1+x[1]] }},
		"table":   {func(m *Model, x []Var, _ Var) { m.Table(x[:2], [][]int64{{0, 2}, {1, 1}}) }, func(x []int64, _ bool) bool { return x[0]+x[1] == 2 && x[0] < 2 }},
		"circuit": {func(m *Model, x []Var, _ Var) { m.Circuit(x) }, func(x []int64, _ bool) bool { return x[0] != 0 && x[x[0]] != 0 && x[x[x[0]]] == 0 }},
		"inverse": {func(m *Model, x []Var, _ Var) { m.Inverse(x, x) }, func(x []int64, _ bool) bool { return x[x[0]] == 0 && x[x[1]] == 1 && x[x[2]] == 2 }},
		"disjunctive": {
			func(m *Model, x []Var, _ Var) { m.Disjunctive(x[:2], []Var{m.Constant(2), m.Constant(1)}) },
			func(x []int64, _ bool) bool { return x[0]+2 <= x[1] || x[1] < x[0] },
		},
		"cumulative": {
			func(m *Model, x []Var, _ Var) {
				m.Cumulative(x[:2], []Var{m.Constant(1), m.Constant(1)}, []Var{x[2], m.Constant(1)}, m.Constant(2))
			},
			func(x []int64, _ bool) bool { return x[0] != x[1] || x[2] < 2 },
		},
		"own": {func(m *Model, x []Var, _ Var) { m.Post(below{x[0], x[1], 0}, x[0], x[1]) }, func(x []int64, _ bool) bool { return x[0] < x[1] }},
	} {
		var m Model
		x, b := []Var{m.NewInt(0, 2), m.NewInt(0, 2), m.NewInt(0, 2)}, m.NewBool()
		session := NewSession(&m, SolverOptions{})
		_, err := session.Solve(t.Context())
		require.NoError(t, err)
		tc.post(&m, x, b)
		for i := range int64(54) {
			answer, err := session.Solve(t.Context(), x[0].Is(i%3), x[1].Is(i/3%3), x[2].Is(i/9%3), b.Is(i/27))
			require.NoError(t, err, name)
			assert.Equal(t, tc.holds([]int64{i % 3, i / 3 % 3, i / 9 % 3}, i >= 27), answer.Status == Satisfied, "%s %d", name, i)
		}
	}
}

// below is x < y, with one of several bugs.
type below struct {
	x, y Var
	bug  int
}

func (below) Holds(values []int64) bool { return values[0] < values[1] }

func (p below) Propagate(b *Bounds) {
	switch least := b.Min(p.x); p.bug {
	case 0:
		b.Infer(p.y.AtLeast(least+1), p.x.AtLeast(least))
	case 1:
		b.Infer(p.y.AtLeast(least+1), p.x.AtLeast(least-1))
	case 2:
		b.Infer(p.y.AtLeast(least+2), p.x.AtLeast(least+1))
	case 3:
		b.Fail(p.x.AtLeast(least))
	case 4:
		b.Min(0)
	}
}

func TestTheCheckerFindsEachKindOfBadReason(t *testing.T) {
	for bug, want := range []string{"", "yet Holds accepts", "which does not hold", "it fails because of [xs[0] ≥", "was not posted on", ""} {
		m := NewModel()
		x, y := m.NewInt(0, 5), m.NewIntOf(0, 1, 2, 4, 5)
		m.Post(below{x, y, bug}, x, y)
		if want != "" {
			assert.ErrorContains(t, m.CheckPropagators(100), want)
			continue
		}
		require.NoError(t, m.CheckPropagators(100))
		solver, err := NewSolver(t.Context(), m, SolverOptions{All: true})
		require.NoError(t, err)
		assert.Len(t, slices.Collect(solver.Solutions(t.Context())), 12, "even with a propagator that infers nothing")
	}
}

func TestTheZeroModelNumbersItsVariablesFromZero(t *testing.T) {
	var m Model
	assert.Equal(t, []Var{0, 1, 2}, []Var{m.NewBool(), m.NewInt(1, 5), m.NewIntOf(2, 7)})
}
