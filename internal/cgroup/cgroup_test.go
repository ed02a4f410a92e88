package cgroup

import (
	"math"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
)

// system returns a process in the given groups, and files under sys/fs/cgroup by name and text.
func system(groups string, files ...string) fstest.MapFS {
	root := fstest.MapFS{
		"proc/self/cgroup": {Data: []byte(groups)},
		"proc/self/status": {Data: []byte("Name:\tportfolio\nRssAnon:\t       2 kB\n")},
	}
	for i := 0; i < len(files); i += 2 {
		root["sys/fs/cgroup/"+files[i]] = &fstest.MapFile{Data: []byte(files[i+1] + "\n")}
	}
	return root
}

func TestMemoryRoom(t *testing.T) {
	for name, tc := range map[string]struct {
		root fstest.MapFS
		want int64
	}{
		"no control groups":     {fstest.MapFS{}, 0},
		"no limit":              {system("0::/\n", "memory.max", "max"), 0},
		"no limit in version 1": {system("4:memory:/\n", "memory/memory.limit_in_bytes", "9223372036854771712"), 0},
		"a tighter ancestor":    {system("0::/a/b\n", "a/b/memory.max", "9000", "a/memory.max", "7000"), 7000},
		"a soft limit":          {system("0::/a\n", "a/memory.max", "9000", "a/memory.high", "6000"), 6000},
		"beside another process": {
			system("0::/a\n", "a/memory.max", "9000", "a/memory.stat", "anon 5048\nfile 3000\nshmem 100\nanon_thp 7"), 5900,
		},
		"beside another in version 1": {
			system("5:cpu:/x\n4:memory:/a\n", "memory/a/memory.limit_in_bytes", "9000", "memory/a/memory.stat", "total_rss 3048"), 8000,
		},
		"crowded out": {system("0::/\n", "memory.high", "9000", "memory.stat", "anon 20000"), 1},
	} {
		assert.Equal(t, tc.want, memoryRoom(tc.root), name)
	}
}

func TestCPUQuota(t *testing.T) {
	v1 := func(quota string) fstest.MapFS {
		return system("3:cpu,cpuacct:/a\n", "cpu/a/cpu.cfs_quota_us", quota, "cpu/a/cpu.cfs_period_us", "100000")
	}
	assert.Equal(t, math.MaxInt, cpuQuota(system("0::/\n", "cpu.max", "max 100000")))
	assert.Equal(t, 1, cpuQuota(system("0::/a\n", "a/cpu.max", "400000 100000", "cpu.max", "100000 100000")))
	assert.Equal(t, 1, cpuQuota(system("0::/\n", "cpu.max", "5000 100000")))
	assert.Equal(t, 3, cpuQuota(v1("250000")))
	assert.Equal(t, math.MaxInt, cpuQuota(v1("-1")))
}
