package load_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/load"
	"example.com/portfolio/internal/brute"
	"example.com/portfolio/internal/draw"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/options"
)

func loadSpec(t *testing.T, spec *draw.Spec, opts options.Options) (*load.Program, error) {
	m := new(model.Model)
	require.NoError(t, spec.Build(m))
	return load.Load(t.Context(), m, exchange.Request{Options: opts, Enumerate: m.Goal == model.Satisfy})
}

func admits(s *engine.Store, atoms []engine.Atom) bool {
	defer s.Backtrack(0)
	for _, a := range atoms {
		if s.Holds(a.Not()) {
			return false
		} else if s.Holds(a) {
			continue
		}
		status := engine.Interrupted
		for s.Decide(a); status == engine.Interrupted; {
			status = s.Propagate()
		}
		if status == engine.Failed {
			return false
		}
	}
	return !s.Infeasible()
}

// requireSolutionsKept checks the solutions that brute force finds in so many steps, and returns their number.
func requireSolutionsKept(t *testing.T, p *load.Program, steps int, seed uint64) (admitted int) {
	t.Helper()
	brute.Solve(p.Model, steps, func(values []int64) {
		if atoms, ok := p.Atoms(values); ok {
			require.True(t, admits(p.Store, atoms), "seed %d loses %v", seed, values)
			admitted++
		}
	})
	return admitted
}

// TestLoadingKeepsEverySolution covers the steps that need the engine, such as probing.
func TestLoadingKeepsEverySolution(t *testing.T) {
	admitted := 0
	for seed := range uint64(2000) {
		rng, opts := rand.New(rand.NewPCG(seed, 5)), options.Default()
		opts.Randomise(rng, 0.3)
		opts.Dual, opts.Symmetry = false, false // they drop solutions by design
		p, err := loadSpec(t, draw.Small(rng), opts)
		if err != nil {
			require.ErrorContains(t, err, "outside the solver's range")
			continue
		}
		admitted += requireSolutionsKept(t, p, 1000, seed)
	}
	assert.Greater(t, admitted, 10_000)
}

func TestProbingFindsWhatBothValuesImply(t *testing.T) {
	unless := func(b model.Var, least int64) draw.Call {
		c := draw.NewCall("int_lin_le", draw.Ints(-1, -1), draw.Vars(2, 3), draw.Ints(-least))
		c.Mode, c.Control = model.Implied, b
		return c
	}
	boolean, digit := draw.Variable{Domain: model.Range(0, 1), IsBool: true}, draw.Variable{Domain: model.Range(0, 9)}
	spec := &draw.Spec{
		Vars:  []draw.Variable{boolean, boolean, digit, digit},
		Calls: []draw.Call{draw.NewCall("bool_not", draw.Vars(0), draw.Vars(1)), unless(0, 15), unless(1, 12)},
	}
	for probe, least := range map[bool]int64{false: 0, true: 3} {
		opts := options.Default()
		require.NoError(t, opts.Set("presolve-probe", fmt.Sprint(probe)))
		p, err := loadSpec(t, spec, opts)
		require.NoError(t, err)
		assert.Equal(t, least, p.Builder.Expr(2).Min(p.Store), "with probing: %v", probe)
	}
}

func TestAProofMustReachPastTheClamp(t *testing.T) {
	unbounded := draw.Variable{Domain: model.Range(0, model.NoMax)}
	spec := &draw.Spec{
		Vars:  slices.Repeat([]draw.Variable{unbounded}, 2),
		Calls: []draw.Call{draw.NewCall("int_lin_le", draw.Ints(2, -1), draw.Vars(1, 0), draw.Ints(-1))},
	}
	for goal, want := range map[model.Goal]bool{model.Minimize: true, model.Maximize: false} {
		spec.Goal = goal
		p, err := loadSpec(t, spec, options.Default())
		require.NoError(t, err)
		ok, why := p.Conclusive([]int64{5, 0})
		assert.Equal(t, want, ok)
		assert.Equal(t, want, why == "")
		ok, _ = p.Conclusive(nil)
		assert.False(t, ok, "finding nothing within the clamp proves nothing")
	}
}

func TestAnObjectivePastTheRangeIsRefused(t *testing.T) {
	spec := &draw.Spec{Vars: []draw.Variable{{Domain: model.SetOf(engine.MaxValue + 1)}}, Goal: model.Minimize}
	_, err := loadSpec(t, spec, options.Default())
	assert.ErrorContains(t, err, "the objective has the value 4611686018427387904")
}

func TestACancelledLoadGivesNoAnswer(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := load.Load(ctx, new(model.Model), exchange.Request{Options: options.Default()})
	assert.ErrorIs(t, err, context.Canceled)
}
