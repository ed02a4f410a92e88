package stats

import (
	"maps"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestEveryCounterHasItsOwnName(t *testing.T) {
	seen := map[string]bool{}
	for name := range new(Counters).All() {
		assert.Regexp(t, `^[a-z][A-Za-z0-9]*$`, name)
		assert.False(t, seen[name], "%s is declared twice", name)
		seen[name] = true
	}
}

func TestMergeSumsCountsAndKeepsPeaks(t *testing.T) {
	var a, b Counters
	a.Failures, a.PeakDepth, a.AttemptsBySlack[2] = 3, 7, 1
	b.Failures, b.PeakDepth, b.AttemptsBySlack[2] = 4, 5, 10
	a.Merge(&b)

	h := Wrap(&a)
	got := maps.Collect(Open(&h).All())
	assert.Equal(t, int64(7), got["failures"])
	assert.Equal(t, int64(7), got["peakDepth"])
	assert.Equal(t, int64(11), got["llgAttemptsSlack2"])
}
