package memory

import (
	"math"
	"runtime/debug"
	"sync"
	"syscall"
)

const (
	// hugeBytes is how much of the heap gets huge pages. More slows the start.
	hugeBytes = 256 << 20
	// blockBytes is small because Go writes zeros over the whole of a block if any
	// of its pages has been used before.
	blockBytes = 4 << 20
)

// PreferHugePages asks Linux to back the heap with huge pages, where it does so only
// on request. Search reads memory at random, and saves page faults and address
// translations. Go has no setting for it, so this allocates blocks without
// touching them, marks them, and frees them for reuse.
func PreferHugePages() { markHeap() }

var markHeap = sync.OnceFunc(func() {
	if isCapped(syscall.RLIMIT_AS) || isCapped(syscall.RLIMIT_DATA) {
		return
	}
	// A collection would hand the same block out again.
	percent := debug.SetGCPercent(-1)
	for range hugeBytes / blockBytes {
		_ = syscall.Madvise(make([]byte, blockBytes), syscall.MADV_HUGEPAGE) // only a hint
	}
	debug.SetGCPercent(percent)
	debug.FreeOSMemory()
})

func isCapped(resource int) bool {
	var limit syscall.Rlimit
	return syscall.Getrlimit(resource, &limit) != nil || limit.Cur != math.MaxUint64
}
