package engine_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/model"
)

func valuesOf(s *engine.Store, x engine.Var) (values []int64) {
	for lo, hi := range s.Runs(x) {
		for v := lo; v <= hi; v++ {
			values = append(values, v)
		}
	}
	return values
}

// Ranges are removed over literals and earlier gaps, and the bounds then cross them.
func TestRemovedRangesLeaveTheRightValues(t *testing.T) {
	const width = 30
	for seed := range uint64(2000) {
		rng, s := rand.New(rand.NewPCG(seed, 0)), engine.New()
		x := s.Loader().NewInt(model.Range(0, width))
		want, literals := valuesOf(s, x), map[engine.Atom]engine.Lit{}
		check := func() {
			require.Equal(t, engine.Fixpoint, s.Propagate(), seed)
			require.Equal(t, want, valuesOf(s, x), seed)
			require.EqualValues(t, len(want), s.Size(x), seed)
			for a, l := range literals {
				require.Equal(t, s.Holds(a), s.IsTrue(l), seed)
				require.Equal(t, s.Holds(a.Not()), s.IsFalse(l), seed)
			}
		}
		for range 5 {
			s.Equals(x, rng.Int64N(width))
			a := engine.AtLeast(x, rng.Int64N(width))
			literals[a] = s.Loader().Literal(a)
			lo := rng.Int64N(width)
			hi := lo + rng.Int64N(5)
			if rng.IntN(2) == 0 {
				s.Loader().RemoveRange(x, lo, hi)
			} else {
				s.Loader().RemoveRange(x.Neg(), -hi, -lo)
			}
			want = slices.DeleteFunc(want, func(v int64) bool { return lo <= v && v <= hi })
			check()
		}
		all := slices.Clone(want)
		for !s.Fixed(x) {
			a := engine.AtLeast(x, s.Min(x)+1+rng.Int64N(s.Max(x)-s.Min(x)))
			keepsAbove, v := rng.IntN(2) == 0, a.Min
			if !keepsAbove {
				a = a.Not()
			}
			s.Decide(a)
			want = slices.DeleteFunc(want, func(w int64) bool { return (w >= v) != keepsAbove })
			check()
		}
		s.Backtrack(0)
		want = all
		check()
	}
}
