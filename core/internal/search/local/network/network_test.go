package network

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/internal/brute"
	"example.com/portfolio/internal/draw"
	"example.com/portfolio/internal/model"
)

// newState returns nil for a model with values at which the sums might wrap.
func newState(t *testing.T, spec *draw.Spec, rng *rand.Rand) *State {
	const far = 1 << 20
	m := new(model.Model)
	require.NoError(t, spec.Build(m))
	for x := range model.Var(m.NumVars()) {
		if d := m.Domain(x); len(d) == 0 || d.Min() < -far || d.Max() > far {
			return nil
		}
	}
	for _, call := range spec.Calls {
		for _, arg := range call.Args {
			if slices.ContainsFunc(arg.Ints, func(v int64) bool { return v < -far || v > far }) {
				return nil
			}
		}
	}
	s := NewState(New(m, m.Domain), rng)
	for i := range s.Weights {
		s.Weights[i] = 1
	}
	return s
}

func (s *State) total() (violation int64) {
	for _, st := range s.standings {
		violation += st.violation
	}
	return violation
}

func (s *State) resetTo(values []int64) { s.Reset(func(x model.Var) int64 { return values[x] }) }

// requireTrue compares a state with the model's own meaning, and with a fresh evaluation.
func requireTrue(t *testing.T, s *State, seed uint64) {
	violations := make([]int64, s.model.NumConstraints())
	for i, nd := range s.nodes {
		violations[nd.source] += s.standings[i].violation
	}
	for i, violation := range violations {
		require.Equal(t, s.model.Constraint(i).Satisfied(s.values), violation == 0, "seed %d: %v", seed, s.model.Constraint(i))
	}
	require.Equal(t, s.model.Check(s.values) == nil, s.IsFeasible(), "seed %d", seed)
	fresh := NewState(s.Network, s.rng)
	fresh.resetTo(s.values)
	require.Equal(t, fresh.values, s.values, "seed %d", seed)
	require.Equal(t, fresh.total(), s.total(), "seed %d", seed)
}

func TestMovesKeepTheViolationsTrue(t *testing.T) {
	moves := 0
	for seed := range uint64(1500) {
		rng := rand.New(rand.NewPCG(seed, 1))
		spec := draw.Small(rng)
		if seed%100 == 0 {
			spec = draw.Large(rng)
		}
		s := newState(t, spec, rng)
		if s == nil {
			continue
		}
		s.Reset(func(model.Var) int64 { return rng.Int64N(9) - 3 })
		for step := 0; step < 10 && len(s.Violated()) > 0; step++ {
			values, total := slices.Clone(s.values), s.total()
			for range 2 {
				move := s.Mend(nil, pick(rng, s.Violated()))
				s.Apply(move)
				moves += len(move)
			}
			requireTrue(t, s, seed)
			require.InDelta(t, s.total()-total, s.Penalty(), 0.5, "seed %d", seed)
			require.Equal(t, values, s.Committed(nil), "seed %d", seed)
			if rng.IntN(2) == 0 {
				s.Commit()
				require.Equal(t, s.total() == 0, len(s.Violated()) == 0, "seed %d", seed)
			} else {
				s.Undo(Mark{})
				require.Equal(t, values, s.values, "seed %d", seed)
			}
		}
	}
	assert.Greater(t, moves, 2000)
}

// Only the control of a half reification may have another value than its definition gives.
func TestDefinitionsReproduceEverySolution(t *testing.T) {
	solutions := 0
	for seed := range uint64(600) {
		rng := rand.New(rand.NewPCG(seed, 2))
		spec := draw.Small(rng)
		s := newState(t, spec, rng)
		if s == nil || slices.ContainsFunc(spec.Calls, func(c draw.Call) bool { return c.Mode == model.Implied }) {
			continue
		}
		brute.Solve(s.model, 2000, func(values []int64) {
			solutions++
			s.Reset(func(x model.Var) int64 { return values[x] * truth(s.isDecision(x)) })
			if !slices.Equal(values, s.values) || !s.IsFeasible() {
				require.Fail(t, "the network differs", "seed %d: %v for %v", seed, s.values, values)
			}
		})
	}
	assert.Greater(t, solutions, 1000)
}
