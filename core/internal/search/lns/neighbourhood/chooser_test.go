package neighbourhood_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/load"
	"example.com/portfolio/core/internal/search/lns/neighbourhood"
	"example.com/portfolio/internal/draw"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/options"
)

// fix decides each atom that is open, and reports false at the first conflict.
func fix(s *engine.Store, atoms ...engine.Atom) bool {
	for _, a := range atoms {
		if s.Holds(a.Not()) {
			return false
		} else if !s.Holds(a) {
			if s.Decide(a); s.Propagate() != engine.Fixpoint {
				return false
			}
		}
	}
	return true
}

// subject is a chooser of neighbourhoods around a model's hidden solution.
type subject struct {
	*neighbourhood.Chooser
	store    *engine.Store
	solution neighbourhood.Solution
	point    []engine.Atom // the solution again
}

// newSubject returns nil if the hidden values do not extend greedily to the auxiliaries.
func newSubject(t *testing.T, spec *draw.Spec, rng *rand.Rand) *subject {
	m := new(model.Model)
	require.NoError(t, spec.Build(m))
	p, err := load.Load(t.Context(), m, exchange.Request{Options: options.Default(), KeepSolutions: true})
	require.NoError(t, err)
	s := &subject{store: p.Store.Clone()}
	atoms, _ := p.Atoms(spec.Hidden())
	require.True(t, fix(s.store, atoms...))
	for _, x := range p.Variables {
		if s.point = append(s.point, s.store.Lowest(x), engine.AtMost(x, s.store.Min(x))); !fix(s.store, s.point[len(s.point)-1]) {
			return nil
		}
	}
	for x := engine.Var(0); x < p.End; x += 2 {
		s.solution = append(s.solution, s.store.Min(x))
	}
	s.store.Backtrack(0)
	s.Chooser = neighbourhood.NewChooser(neighbourhood.NewStructure(p), s.store, rng, s.solution, neighbourhood.Advisers{
		Relaxed: func(x engine.Var) (float64, bool) { return float64(x%3) / 2, x%5 > 0 },
		Rival:   func() neighbourhood.Solution { return make(neighbourhood.Solution, len(s.solution)) },
	})
	return s
}

func TestEveryNeighbourhoodHoldsItsSolution(t *testing.T) {
	kept := 0
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 6))
		spec := draw.Large(rng)
		s := newSubject(t, spec, rng)
		for round := 0; s != nil && spec.Goal != model.Satisfy && round < 60; round++ {
			n := s.Around(s.solution)
			require.Equal(t, engine.Fixpoint, s.store.Propagate())
			require.True(t, fix(s.store, n.Keep...) && fix(s.store, s.point...), "seed %d, round %d", seed, round)
			s.store.Backtrack(0)
			kept += len(n.Keep)
			s.Learn(neighbourhood.Result{Reward: rng.Float64(), Ticks: 100, TooSmall: round%3 == 0, TooLarge: round%3 == 1})
		}
	}
	assert.Greater(t, kept, 10_000)
}

// loose returns a model in which none of n variables follows from the others.
func loose(n int) *draw.Spec {
	spec := &draw.Spec{Goal: model.Minimize}
	for x := range model.Var(n + 1) {
		spec.Vars, spec.Outputs = append(spec.Vars, draw.Variable{Domain: model.Range(0, 9), Hidden: 5}), append(spec.Outputs, x)
	}
	return spec
}

func TestTheSizeSettlesWhereSearchJustEnds(t *testing.T) {
	for _, limit := range []int{15, 140} {
		s, freed := newSubject(t, loose(200), rand.New(rand.NewPCG(1, 1))), 0
		for round := range 1100 {
			size := len(s.Around(s.solution).Freed)
			s.Learn(neighbourhood.Result{Ticks: 100, TooSmall: size <= limit, TooLarge: size > limit})
			if round >= 1000 {
				freed += size
			}
		}
		assert.InEpsilon(t, limit, freed/100, 0.3)
	}
}

func TestRelaxAndReconstructIsFollowed(t *testing.T) {
	spec := loose(200)
	spec.Search.Relax = []model.Relaxation{{Vars: spec.Outputs[1:], KeepPercent: 100}}
	s, followed := newSubject(t, spec, rand.New(rand.NewPCG(1, 1))), 0
	for range 100 {
		if n := s.Around(s.solution); len(n.Freed) == 0 {
			followed++
		}
		s.Learn(neighbourhood.Result{Ticks: 100})
	}
	assert.Greater(t, followed, 25)
}
