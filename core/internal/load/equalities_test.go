package load_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/brute"
	"example.com/portfolio/internal/draw"
	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/options"
)

func TestAConditionalEqualityPassesHolesAndKeepsEverySolution(t *testing.T) {
	const x, y, b = 0, 1, 4
	for seed := range uint64(30) {
		rng := rand.New(rand.NewPCG(seed, 7))
		sign, sum := 1-2*rng.Int64N(2), rng.Int64N(3)-1
		if sign > 0 {
			sum += 4
		}
		equality := draw.NewCall("int_lin_eq", draw.Ints(1, sign), draw.Vars(x, y), draw.Ints(sum))
		equality.Mode, equality.Control = model.Implied, b
		value := draw.Variable{Domain: model.Range(0, 4)}
		spec := &draw.Spec{
			Vars: []draw.Variable{value, value, value, value, {Domain: model.Range(0, 1), IsBool: true}},
			// The disequalities give the values their literals.
			Calls: []draw.Call{draw.NewCall("int_ne", draw.Vars(x), draw.Vars(2)), draw.NewCall("int_ne", draw.Vars(y), draw.Vars(3)), equality},
		}
		opts := options.Default()
		opts.Dual, opts.Symmetry = false, false // they drop solutions by design
		p, err := loadSpec(t, spec, opts)
		require.NoError(t, err)
		brute.Solve(p.Model, 5000, func(values []int64) {
			atoms, ok := p.Atoms(values)
			require.True(t, ok && admits(p.Store, atoms), "seed %d loses %v", seed, values)
		})
		has := func(v model.Var, value int64) engine.Lit { return p.Builder.Is(p.Builder.Expr(v), value) }
		for _, l := range []engine.Lit{has(x, 2).Not(), p.Builder.Lit(b)} {
			p.Store.Decide(p.Store.Atom(l))
			require.Equal(t, engine.Fixpoint, p.Store.Propagate())
		}
		require.True(t, p.Store.IsFalse(has(y, (sum-2)*sign)), "seed %d", seed)
	}
}
