package load_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/internal/brute"
	"example.com/portfolio/internal/draw"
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
		brute.Solve(p.Model, 50_000, func(values []int64) {
			if atoms, ok := p.Atoms(values); ok {
				require.True(t, admits(p.Store, atoms), "seed %d loses %v", seed, values)
				admitted++
			}
		})
	}
	assert.Greater(t, admitted, 3000)
}
