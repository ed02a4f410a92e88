// Package memory tells how much memory the process holds and may hold.
package memory

import (
	"os"
	"runtime/debug"
	"runtime/metrics"
	"strconv"
	"strings"

	"example.com/portfolio/internal/cgroup"
)

// Limit returns the lesser of the requested limit and the room that the container has for
// this process, in bytes. In the argument and the result, 0 means no limit.
func Limit(requested int64) int64 {
	if room := cgroup.MemoryRoom(); requested <= 0 || room > 0 && room < requested {
		return room
	}
	return requested
}

// programBytes is about how much of the program's own file is resident.
const programBytes = 8 << 20

// Used returns the bytes that the process holds, garbage included.
func Used() int64 {
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(samples)
	return programBytes + int64(samples[0].Value.Uint64()-samples[1].Value.Uint64())
}

// Exceeds reports whether the process holds more than the given bytes even
// without its garbage. It is cheap when the process holds less with it.
func Exceeds(bytes int64) bool {
	if Used() <= bytes {
		return false
	}
	debug.FreeOSMemory()
	return Used() > bytes
}

// Peak returns the most memory that the process has had resident or, where the
// system does not say, what it holds now.
func Peak() int64 {
	status, _ := os.ReadFile("/proc/self/status")
	_, rest, _ := strings.Cut(string(status), "VmHWM:")
	number, _, _ := strings.Cut(rest, "kB")
	if kilobytes, err := strconv.ParseInt(strings.TrimSpace(number), 10, 64); err == nil {
		return kilobytes << 10
	}
	return Used()
}
