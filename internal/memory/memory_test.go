package memory

import (
	"runtime"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
)

func TestCgroupLimit(t *testing.T) {
	for name, tc := range map[string]struct {
		files map[string]string
		want  int64
	}{
		"no control groups": {nil, 0},
		"version 2, limited by an ancestor": {map[string]string{
			"proc/self/cgroup":             "0::/a/b\n",
			"sys/fs/cgroup/a/b/memory.max": "max\n",
			"sys/fs/cgroup/a/memory.max":   "1000\n",
			"sys/fs/cgroup/memory.max":     "5000\n",
		}, 1000},
		"version 1, mounted at the group": {map[string]string{
			"proc/self/cgroup":                           "5:cpu:/x\n4:memory:/docker/x\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "2000\n",
		}, 2000},
		"version 1, unlimited": {map[string]string{
			"proc/self/cgroup":                           "4:memory:/\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "9223372036854771712\n",
		}, 0},
	} {
		root := fstest.MapFS{}
		for path, text := range tc.files {
			root[path] = &fstest.MapFile{Data: []byte(text)}
		}
		assert.Equal(t, tc.want, cgroupLimit(root), name)
	}
}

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
