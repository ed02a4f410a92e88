// Package cgroup reads the limits of the process's control group and its ancestors, in
// either version of Linux's interface. Other systems lack the files, and so have none.
package cgroup

import (
	"io/fs"
	"iter"
	"math"
	"os"
	"path"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// Cores returns how many threads can run at once, given the machine and any quota. The
// runtime heeds a quota too, but never goes below two.
func Cores() int { return min(runtime.GOMAXPROCS(0), quota()) }

var quota = sync.OnceValue(func() int { return cpuQuota(os.DirFS("/")) })

// MemoryRoom returns the bytes that this process may hold beside the others of its group,
// or 0 if there is no limit. The page cache does not count, since the system gives it back.
func MemoryRoom() int64 {
	if !limitsMemory() {
		return 0
	}
	return memoryRoom(os.DirFS("/"))
}

var limitsMemory = sync.OnceValue(func() bool { return memoryRoom(os.DirFS("/")) > 0 })

// cpuQuota returns the tightest quota in whole cores, rounded up, or math.MaxInt.
func cpuQuota(root fs.FS) int {
	cores := int64(math.MaxInt)
	for dir, unified := range groups(root, "cpu") {
		var time, period string
		if unified {
			time, period, _ = strings.Cut(read(root, dir, "cpu.max"), " ")
		} else if time = read(root, dir, "cpu.cfs_quota_us"); number(time) > 0 {
			period = read(root, dir, "cpu.cfs_period_us")
		}
		if t, p := number(time), number(period); t > 0 && p > 0 {
			cores = min(cores, (t+p-1)/p)
		}
	}
	return int(cores)
}

func memoryRoom(root fs.FS) (room int64) {
	for dir, unified := range groups(root, "memory") {
		files := []string{"memory.limit_in_bytes"}
		if unified {
			files = []string{"memory.max", "memory.high"}
		}
		for _, file := range files {
			limit := number(read(root, dir, file))
			if limit <= 0 {
				continue
			}
			stat := read(root, dir, "memory.stat")
			held := max(field(stat, "anon")+field(stat, "shmem"), field(stat, "total_rss")+field(stat, "total_shmem"))
			own := field(read(root, "proc/self", "status"), "RssAnon:") << 10
			if left := max(limit-max(held-own, 0), 1); room == 0 || left < room {
				room = left
			}
		}
	}
	return room
}

// groups yields the directories whose files for a controller bind the process, and whether each is of
// the second version, whose files have other names.
func groups(root fs.FS, controller string) iter.Seq2[string, bool] {
	return func(yield func(string, bool) bool) {
		for line := range strings.Lines(read(root, "proc/self", "cgroup")) {
			fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
			if len(fields) != 3 {
				continue
			}
			mount := "sys/fs/cgroup"
			if slices.Contains(strings.Split(fields[1], ","), controller) {
				mount = path.Join(mount, controller)
			} else if fields[1] != "" {
				continue
			}
			for group := path.Join("/", fields[2]); ; group = path.Dir(group) {
				if !yield(path.Join(mount, group), fields[1] == "") {
					return
				}
				if group == "/" {
					break
				}
			}
		}
	}
}

func read(root fs.FS, dir, file string) string {
	text, _ := fs.ReadFile(root, path.Join(dir, file))
	return strings.TrimSpace(string(text))
}

// number returns 0 for "max" and for a number near 2^63, which both stand for no limit.
func number(text string) int64 {
	n, err := strconv.ParseInt(text, 10, 62)
	if err != nil {
		return 0
	}
	return n
}

// field returns the number after the given first word of a line, or 0.
func field(text, name string) int64 {
	for line := range strings.Lines(text) {
		if words := strings.Fields(line); len(words) > 1 && words[0] == name {
			return number(words[1])
		}
	}
	return 0
}
