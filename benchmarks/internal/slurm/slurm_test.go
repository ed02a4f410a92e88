package slurm

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"example.com/portfolio/benchmarks/internal/campaign"
)

func TestPack(t *testing.T) {
	for _, tc := range []struct {
		name           string
		jobs, maxTasks int
		limit          float64 // three seconds of grace are added
		tasks, each    int
	}{
		{"a task for each long run", 10, 100, 97, 10, 1},
		{"short runs share a task", 100, 100, 7, 17, 6},
		{"within the array limit", 1000, 100, 97, 100, 10},
		{"the rest waits for the next wave", 10000, 100, 97, 100, 35},
		{"one run is longer than a task", 5, 2, 7197, 2, 1},
	} {
		jobs := make([]campaign.Job, tc.jobs)
		jobs[0].Run.Config.TimeLimit = tc.limit
		tasks, longest := pack(jobs, tc.maxTasks, time.Hour)
		assert.Equal(t, []int{tc.tasks, tc.each}, []int{len(tasks), len(tasks[0])}, tc.name)
		assert.Equal(t, float64(tc.each)*(tc.limit+3), longest.Seconds(), tc.name)
	}
}

func TestATaskFitsItsPartition(t *testing.T) {
	for limit := 1.0; limit < 3597; limit *= 1.01 {
		jobs := make([]campaign.Job, 1000)
		jobs[0].Run.Config.TimeLimit = limit
		_, longest := pack(jobs, 1, time.Hour)
		asked := time.Duration(minutes(longest, time.Hour)) * time.Minute
		assert.True(t, longest <= asked && asked <= time.Hour, "%v for %v", asked, longest)
	}
	assert.Equal(t, 62, minutes(time.Hour+time.Second, time.Hour))
}

func TestFlagsAreReadAsSbatchDoes(t *testing.T) {
	t.Setenv("SBATCH_CLUSTERS", "")
	t.Setenv("SLURM_CLUSTERS", "")
	for words, want := range map[string]address{
		"--cluster-constraint=x":      {"portfolio-1", ""},
		"--job-name=a,b --clusters=x": {"a_b-1", "x"},
		"-J a -Mx,y":                  {"a-1", "x,y"},
		"-Ja --job b --cluster x":     {"b-1", "x"},
	} {
		assert.Equal(t, want, Flags(strings.Fields(words)).address("1"))
	}
	for word, want := range map[string]bool{"--mem=1G": true, "--mem": true, "--mem-per-cpu=1G": true, "--mem-bind=local": false} {
		assert.Equal(t, want, Flags{word}.hasAny(memory), word)
	}
	assert.True(t, Flags{"--hint=multithread"}.choosesLayout())
	assert.ErrorContains(t, Flags{"--array=1-3"}.Check(), "cannot take --array")
}
