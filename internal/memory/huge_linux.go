package memory

import (
	"math"
	"runtime/debug"
	"sync"
	"syscall"
)

// hugeBytes is how much of the heap gets huge pages. More slows the start.
const hugeBytes = 256 << 20

// PreferHugePages asks Linux to back the heap with huge pages, where it does so only
// on request. Search reads memory at random, and saves page faults and address
// translations. Go has no setting for it, so this allocates a block without
// touching it, marks it, and frees it for reuse.
func PreferHugePages() { markHeap() }

var markHeap = sync.OnceFunc(func() {
	if isCapped(syscall.RLIMIT_AS) || isCapped(syscall.RLIMIT_DATA) {
		return
	}
	_ = syscall.Madvise(make([]byte, hugeBytes), syscall.MADV_HUGEPAGE) // only a hint
	debug.FreeOSMemory()
})

func isCapped(resource int) bool {
	var limit syscall.Rlimit
	return syscall.Getrlimit(resource, &limit) != nil || limit.Cur != math.MaxUint64
}
