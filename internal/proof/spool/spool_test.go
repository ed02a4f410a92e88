package spool

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestRecordsComeBackInBothDirections(t *testing.T) {
	f, err := Create(t.TempDir())
	require.NoError(t, err)
	defer f.Close()
	rng, records := rand.New(rand.NewPCG(1, 0)), map[Place]Words{}
	var places []Place
	for i := range 2000 {
		words := make(Words, 1+rng.IntN(200)+chunk/4*(i/1999)) // the last is longer than a window
		for k := range words {
			words[k] = int64(rng.Uint64()) >> rng.IntN(64)
		}
		places = append(places, f.Append(Encode(nil, words)))
		records[places[i]] = words
		require.Less(t, len(f.pending), chunk)
	}
	f.Flush()
	var seen []Place
	note := func(place Place, words Words) bool {
		again, err := f.At(nil, place)
		require.NoError(t, err)
		require.True(t, slices.Equal(records[place], words) && slices.Equal(words, again))
		seen = append(seen, place)
		return true
	}
	f.Forward()(note)
	assert.Equal(t, places, seen)
	seen = nil
	f.Backward(f.End())(note)
	slices.Reverse(seen)
	assert.Equal(t, places, seen)
}
