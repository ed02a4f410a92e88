package memory

import (
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestExceedsCountsOnlyLiveMemory(t *testing.T) {
	const size = 64 << 20
	limit := Used() + size/2
	held := make([]byte, size)
	assert.True(t, Exceeds(limit))
	runtime.KeepAlive(held)
	assert.False(t, Exceeds(limit))
	assert.Positive(t, Peak())
	assert.EqualValues(t, 1, Limit(1))
}
