package worker

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"example.com/portfolio/internal/exchange"
)

func TestAFalseSolutionIsKeptOutOfThePool(t *testing.T) {
	offersFalse := func(s *fakeSolver) exchange.Outcome {
		s.Submit(&exchange.Solution{Values: []int64{3}, Cost: 9})
		return exchange.Retired
	}
	inEveryMode(t, func(t *testing.T, opts Options) {
		opts.Threads, opts.Strategies = 2, list(t, "lcg:guide=pool,lcg")
		result, objectives := fake(finds(offersFalse, 7), retire).play(t, minimisation(), opts)
		assert.Equal(t, []int64{7}, objectives)
		assert.Len(t, result.Faults, 1)
	})
}
