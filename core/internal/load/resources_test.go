package load_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/internal/draw"
	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/options"
)

func TestStrengthenedResourcesKeepEverySchedule(t *testing.T) {
	admitted := 0
	for seed := range uint64(400) {
		spec := draw.Patterned(rand.New(rand.NewPCG(seed, 6)))
		if !slices.ContainsFunc(spec.Calls, func(c draw.Call) bool { return c.Name() == "portfolio_cumulative" }) {
			continue
		}
		opts := options.Default()
		opts.Dual, opts.Symmetry = false, false // they drop solutions by design
		p, err := loadSpec(t, spec, opts)
		require.NoError(t, err)
		admitted += requireSolutionsKept(t, p, 50_000, seed)
	}
	assert.Greater(t, admitted, 3000)
}

func TestOperationsTakeRoomBeforeTheirMachinesAreChosen(t *testing.T) {
	const operations, goal, four, one = 5, 0, 1, 2
	spec := &draw.Spec{Goal: model.Minimize, Objective: goal}
	declare := func(lo, hi int64) model.Var {
		spec.Vars = append(spec.Vars, draw.Variable{Domain: model.Range(lo, hi)})
		return model.Var(len(spec.Vars) - 1)
	}
	_, _, _ = declare(0, 100), declare(4, 4), declare(1, 1)
	var starts []model.Var
	var uses [2][]model.Var
	for range operations {
		start, here, there := declare(0, 100), declare(0, 1), declare(0, 1)
		starts, uses[0], uses[1] = append(starts, start), append(uses[0], here), append(uses[1], there)
		spec.Calls = append(spec.Calls,
			draw.NewCall("int_lin_eq", draw.Ints(1, 1), draw.Vars(here, there), draw.Ints(1)),
			draw.NewCall("int_lin_le", draw.Ints(1, -1), draw.Vars(start, goal), draw.Ints(-4)))
	}
	lengths := draw.Vars(slices.Repeat([]model.Var{four}, operations)...)
	for _, use := range uses {
		spec.Calls = append(spec.Calls, draw.NewCall("portfolio_cumulative", draw.Vars(starts...), lengths, draw.Vars(use...), draw.Vars(one)))
	}
	for implied, least := range map[bool]int64{false: 4, true: 10} {
		opts := options.Default()
		opts.ImpliedResources, opts.Probe = implied, false
		p, err := loadSpec(t, spec, opts)
		require.NoError(t, err)
		assert.Equal(t, least, p.Cost.Min(p.Store), "with implied resources: %v", implied)
	}
}
