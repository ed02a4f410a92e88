package exchange

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAPoolKeepsItsBestAndNeverChanges(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var pool *Pool
	least := int64(1000)
	for range 500 {
		s := &Solution{Inner: []int64{rng.Int64N(4), rng.Int64N(4), rng.Int64N(4), rng.Int64N(4)}}
		s.Cost = 7*s.Inner[0] + 3*s.Inner[1] + s.Inner[2]
		old, had := pool, slices.Clone(pool.Members())
		pool, least = pool.With(s), min(least, s.Cost)
		require.Equal(t, had, old.Members())
		require.Equal(t, least, pool.members[0].Cost)
		require.LessOrEqual(t, len(pool.members), poolSize)
		for i, a := range pool.members {
			for j, b := range pool.members {
				require.Equal(t, distance(a, b), pool.distances[i][j])
				require.True(t, i >= j || a.Cost <= b.Cost && distance(a, b) > 0)
			}
		}
	}
}

func TestNeighboursOfTheBestDoNotCrowdOutADistantSolution(t *testing.T) {
	distant := &Solution{Inner: slices.Repeat([]int64{-1}, 10), Cost: 100}
	pool := (*Pool)(nil).With(distant)
	for cost := range int64(50) {
		near := &Solution{Inner: make([]int64, 10), Cost: 50 - cost}
		near.Inner[0] = cost
		pool = pool.With(near)
	}
	assert.Contains(t, pool.Members(), distant)
	assert.Len(t, pool.Members(), poolSize)
}
