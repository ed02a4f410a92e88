package memory

import (
	"math"
	"runtime/debug"
	"sync"
	"syscall"
)

// blockBytes is small because Go writes zeros over the whole of a block if any of its
// pages has been used before.
const blockBytes = 4 << 20

var markHeap sync.Once

// PreferHugePages asks Linux to back so many bytes of the heap with huge pages, where
// it does so only on request. That saves page faults and address translations. Only
// the first call counts.
func PreferHugePages(bytes int64) {
	if !isCapped(syscall.RLIMIT_AS) && !isCapped(syscall.RLIMIT_DATA) {
		markHeap.Do(func() { mark(bytes) })
	}
}

// mark allocates blocks without touching them, marks them, and frees them for reuse,
// since Go has no setting for it.
func mark(bytes int64) {
	// A collection would hand the same block out again.
	percent := debug.SetGCPercent(-1)
	for range bytes / blockBytes {
		_ = syscall.Madvise(make([]byte, blockBytes), syscall.MADV_HUGEPAGE) // only a hint
	}
	debug.SetGCPercent(percent)
	debug.FreeOSMemory()
}

func isCapped(resource int) bool {
	var limit syscall.Rlimit
	return syscall.Getrlimit(resource, &limit) != nil || limit.Cur != math.MaxUint64
}
