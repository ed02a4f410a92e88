package presolve_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/core/internal/presolve"
	"example.com/portfolio/internal/brute"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/options"
)

// around draws constraints that hold at known values, of variables with wide ranges.
type around struct {
	*rand.Rand
	t      *testing.T
	m      model.Model
	values []int64
}

func (a *around) variable(value int64) model.Var {
	a.values = append(a.values, value)
	return a.m.NewInt(model.Range(value-a.Int64N(2)*a.Int64N(1<<20), value+a.Int64N(1<<20)))
}

func (a *around) add(name string, args ...model.Arg) {
	id, _ := model.ByName(name)
	require.NoError(a.t, a.m.Add(id, model.Enforced, 0, args...))
}

func (a *around) pick() (model.Var, int64) {
	x := model.Var(a.IntN(min(len(a.values), 2+a.IntN(8))))
	return x, a.values[x]
}

func (a *around) constrain() {
	m := &a.m
	x, u := a.pick()
	y, v := a.pick()
	switch k, l := a.Int64N(9)-4, a.Int64N(9)-4; a.IntN(5) {
	case 0, 1:
		if max(u*u, v*v) < 1<<20 {
			a.add("int_times", m.VarsArg(x), m.VarsArg(y), m.VarsArg(a.variable(u*v)))
		}
	case 2:
		a.add("int_lin_eq", m.IntsArg(k, -1), m.VarsArg(x, a.variable(k*u)), m.IntsArg(0))
	default:
		x, y = model.Var(a.IntN(len(a.values))), model.Var(a.IntN(len(a.values)))
		a.add([]string{"int_lin_eq", "int_lin_le"}[a.IntN(2)], m.IntsArg(k, l), m.VarsArg(x, y), m.IntsArg(k*a.values[x]+l*a.values[y]))
	}
}

func narrow(t *testing.T, m *model.Model) ([]model.Bound, bool) {
	p, err := presolve.Run(t.Context(), m, exchange.Request{Options: options.Default()})
	require.NoError(t, err)
	var bounds []model.Bound
	for x := range model.Var(m.NumVars()) {
		bounds = append(bounds, model.Bound{Var: x, Min: m.Domain(x).Min(), Max: m.Domain(x).Max()})
	}
	narrowed, feasible, _ := p.Narrow(bounds, 12_000)
	return narrowed, feasible
}

func TestNarrowingKeepsAKnownSolution(t *testing.T) {
	const models = 200
	narrowed := 0
	for seed := range uint64(models) {
		a := around{Rand: rand.New(rand.NewPCG(seed, 0)), t: t}
		for range 2 + a.IntN(2) {
			a.variable(a.Int64N(21) - 10)
		}
		for range 2 + a.IntN(7) {
			a.constrain()
		}
		bounds, feasible := narrow(t, &a.m)
		require.True(t, feasible, "seed %d", seed)
		for _, b := range bounds {
			require.True(t, b.Min <= a.values[b.Var] && a.values[b.Var] <= b.Max, "seed %d: %v", seed, b)
		}
		if slices.ContainsFunc(bounds, func(b model.Bound) bool { return b.Max < a.m.Domain(b.Var).Max() }) {
			narrowed++
		}
	}
	assert.Greater(t, narrowed, models/2)
}

// The globals are on x + v for small v and a wide x, so that brute force can try every v.
func TestNarrowingDecidesSmallGlobalsAnywhereInAWideRange(t *testing.T) {
	refuted := 0
	for seed := range uint64(100) {
		build := func(most int64) *model.Model {
			a := around{Rand: rand.New(rand.NewPCG(seed, 0)), t: t}
			m := &a.m
			small := func() model.Var { least := a.Int64N(2); return m.NewInt(model.Range(least, least+a.Int64N(2))) }
			x, starts := m.NewInt(model.Range(0, most)), make([]model.Var, 3)
			for i := range starts {
				starts[i] = m.NewInt(model.Range(0, most+3))
				a.add("int_plus", m.VarsArg(x), m.VarsArg(small()), m.VarsArg(starts[i]))
			}
			switch three := func() model.Arg { return m.VarsArg(small(), small(), small()) }; seed % 4 {
			case 0:
				a.add("portfolio_all_different", m.VarsArg(starts...))
			case 1:
				a.add("portfolio_all_different_except", m.VarsArg(starts...), m.SetArg(model.SetOf(a.Int64N(8)-4)))
			default:
				a.add("portfolio_cumulative", m.VarsArg(starts...), three(), three(), m.VarsArg(m.Constant(1)))
			}
			return m
		}
		solvable := false
		require.True(t, brute.Solve(build(4), 1_000_000, func([]int64) { solvable = true }))
		_, feasible := narrow(t, build(1<<40))
		require.True(t, feasible || !solvable, "seed %d", seed)
		if !feasible {
			refuted++
		}
	}
	assert.Greater(t, refuted, 8)
}
