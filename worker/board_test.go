package worker

import (
	"math"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"go.uber.org/atomic"

	"example.com/portfolio/internal/exchange"
)

func TestBoardKeepsTheBest(t *testing.T) {
	var board board
	assert.Nil(t, board.Incumbent())
	assert.EqualValues(t, int64(math.MinInt64), board.DualBound())
	var group sync.WaitGroup
	var accepted atomic.Int64
	for range 4 {
		group.Go(func() {
			for cost := int64(1000); cost >= -1000; cost-- {
				board.RaiseDualBound(-cost)
				if board.Offer(&exchange.Solution{Cost: cost}) {
					accepted.Inc()
				}
			}
		})
	}
	group.Wait()
	assert.EqualValues(t, -1000, board.Incumbent().Cost)
	assert.EqualValues(t, 1000, board.DualBound())
	assert.EqualValues(t, 2001, accepted.Load(), "each cost once")
}
