package scheduling

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestRankingSortsFromAnyOrder(t *testing.T) {
	for _, n := range []int{0, 1, 10, 500} {
		keys, r := rand.New(rand.NewPCG(1, 1)).Perm(n), newRanking(n)
		r.sort(func(job int32) int64 { return int64(keys[job]) })
		for rank, entry := range r {
			require.Equal(t, rank, keys[entry.job])
		}
	}
}
