// Package memory tells how much memory the process holds and may hold.
package memory

import (
	"io/fs"
	"os"
	"path"
	"runtime/debug"
	"runtime/metrics"
	"strconv"
	"strings"
	"sync"
)

// Limit returns the lesser of the requested limit and the container's, in
// bytes. In the argument and the result, 0 means no limit.
func Limit(requested int64) int64 { return lesser(requested, container()) }

var container = sync.OnceValue(func() int64 { return cgroupLimit(os.DirFS("/")) })

func lesser(a, b int64) int64 {
	if a <= 0 || (b > 0 && b < a) {
		return b
	}
	return a
}

// cgroupLimit returns the tightest limit on the process's control group and its
// ancestors, in either version of Linux's interface. Other systems lack the files.
func cgroupLimit(root fs.FS) (limit int64) {
	groups, _ := fs.ReadFile(root, "proc/self/cgroup")
	for line := range strings.Lines(string(groups)) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) != 3 {
			continue
		}
		mount, file := "sys/fs/cgroup", "memory.max"
		if fields[1] == "memory" {
			mount, file = "sys/fs/cgroup/memory", "memory.limit_in_bytes"
		} else if fields[1] != "" {
			continue
		}
		for group := path.Join("/", fields[2]); ; group = path.Dir(group) {
			text, _ := fs.ReadFile(root, path.Join(mount, group, file))
			// "max", or a number near 2^63, stands for no limit.
			if n, err := strconv.ParseInt(strings.TrimSpace(string(text)), 10, 62); err == nil {
				limit = lesser(limit, n)
			}
			if group == "/" {
				break
			}
		}
	}
	return limit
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
