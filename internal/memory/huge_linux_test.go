//go:build !race

package memory

import (
	"bytes"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
)

// The race detector writes its own record of each block, so it is left out.
func TestHugePagesTakeNoMemoryAfterGarbage(t *testing.T) {
	// The first round leaves room for the runtime's own needs, and the second makes
	// the heap end in pages that were used.
	for _, size := range []int{4 << 20, 16 << 20} {
		runtime.KeepAlive(bytes.Repeat([]byte{1}, size))
		runtime.GC()
	}
	before := Peak()
	PreferHugePages(256 << 20)
	assert.Less(t, Peak()-before, int64(32<<20))
}
