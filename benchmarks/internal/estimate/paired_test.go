package estimate

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestSignedRankAgainstEveryAssignmentOfSigns(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 100 {
		sample := make([]float64, 3+rng.IntN(8))
		for i := range sample {
			sample[i] = float64(rng.IntN(9) - 3)
		}
		ranks, observed := make([]float64, len(sample)), 0.0
		for i, x := range sample {
			for _, y := range sample {
				if y != 0 && math.Abs(y) < math.Abs(x) {
					ranks[i]++
				} else if y != 0 && math.Abs(y) == math.Abs(x) {
					ranks[i] += 0.5
				}
			}
			if x != 0 {
				ranks[i] += 0.5
			}
			observed += math.Copysign(ranks[i], x)
		}
		extreme := 0
		for signs := range 1 << len(sample) {
			sum := 0.0
			for i, rank := range ranks {
				sum += rank * float64(signs>>i&1*2-1)
			}
			if math.Abs(sum) >= math.Abs(observed) {
				extreme++
			}
		}
		assert.InDelta(t, float64(extreme)/float64(int(1)<<len(sample)), SignedRank(sample, 0), 1e-12, sample)
	}
}

func TestSignedRankOfManyIsNearTheExactOne(t *testing.T) {
	var sample []float64
	var ranks []int
	for i := 1; i <= 2*maxExact; i++ {
		sample, ranks = append(sample, math.Copysign(float64(i), float64(i)-75.5)), append(ranks, i)
	}
	assert.InDelta(t, 2*chanceOfAtMost(75*76/2, ranks), SignedRank(sample, 0), 1e-3)
}
