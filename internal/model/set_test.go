package model

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// randomSet returns a set within -6..9, and its values found without it.
func randomSet(rng *rand.Rand) (Set, []int64) {
	var parts []Interval
	var values []int64
	for range rng.IntN(5) {
		lo := rng.Int64N(13) - 6
		hi := lo + rng.Int64N(5) - 1
		parts = append(parts, Interval{lo, hi})
		for v := lo; v <= hi; v++ {
			values = append(values, v)
		}
	}
	slices.Sort(values)
	return Union(parts), slices.Compact(values)
}

func TestSetsAgreeWithListsOfValues(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		s, inS := randomSet(rng)
		u, inU := randomSet(rng)
		require.Equal(t, inS, slices.Collect(s.Values()))
		require.Equal(t, int64(len(inS)), s.Size())
		require.True(t, slices.Equal(s, SetOf(inS...)))
		for i := 1; i < len(s); i++ {
			require.Greater(t, s[i].Min, s[i-1].Max+1)
		}
		includes := true
		for v := int64(-8); v <= 11; v++ {
			a, b := slices.Contains(inS, v), slices.Contains(inU, v)
			require.Equal(t, a, s.Contains(v))
			require.Equal(t, !a, s.Complement().Contains(v))
			require.Equal(t, a && b, s.Intersect(u).Contains(v))
			includes = includes && (a || !b)
		}
		require.Equal(t, includes, s.Includes(u))
	}
}

func TestSetsAtTheEndsOfTheIntegers(t *testing.T) {
	all := Range(NoMin, NoMax)
	assert.Equal(t, int64(math.MaxInt64), all.Size())
	assert.Empty(t, all.Complement())
	assert.Equal(t, all, Set(nil).Complement())
	assert.Empty(t, Range(1, 0))
	assert.Equal(t, Set{{NoMin, NoMin}, {NoMax - 1, NoMax}}, SetOf(NoMax, NoMin, NoMax-1, NoMin))
	assert.Equal(t, []int64{NoMax - 1, NoMax}, slices.Collect(Range(NoMax-1, NoMax).Values()))
}
