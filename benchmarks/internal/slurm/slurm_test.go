package slurm

import (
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
		{"the rest waits for the next wave", 10000, 100, 97, 100, 36},
		{"one run is longer than a task", 5, 2, 7197, 2, 1},
	} {
		jobs := make([]campaign.Job, tc.jobs)
		jobs[0].Run.Config.TimeLimit = tc.limit
		tasks, longest := pack(jobs, tc.maxTasks, time.Hour)
		assert.Equal(t, []int{tc.tasks, tc.each}, []int{len(tasks), len(tasks[0])}, tc.name)
		assert.Equal(t, float64(tc.each)*(tc.limit+3), longest.Seconds(), tc.name)
	}
}
