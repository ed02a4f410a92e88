package slurm

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"example.com/portfolio/benchmarks/internal/campaign"
	"example.com/portfolio/benchmarks/internal/results"
)

// TaskFlag is the flag of "portfolio bench" with which a batch script calls RunTask.
const TaskFlag = "slurm-task"

// Each task has files of its own, since appending to one file from several
// nodes is not safe on a network file system.
func jobsFile(dir string, task int) string    { return filepath.Join(dir, strconv.Itoa(task)+".json") }
func resultsFile(dir string, task int) string { return filepath.Join(dir, strconv.Itoa(task)+".jsonl") }

// RunTask runs this node's share of the array in dir. Slurm starts a requeued
// task from its beginning, so it passes over the runs that it has finished.
func RunTask(ctx context.Context, dir string) error {
	task, err := strconv.Atoi(os.Getenv("SLURM_ARRAY_TASK_ID"))
	if err != nil {
		return fmt.Errorf("--%s is for the tasks of a job array, where SLURM_ARRAY_TASK_ID is set", TaskFlag)
	}
	text, err := os.ReadFile(jobsFile(dir, task))
	if err != nil {
		return err
	}
	var jobs []campaign.Job
	if err := json.Unmarshal(text, &jobs); err != nil || len(jobs) == 0 {
		return fmt.Errorf("%s is damaged", jobsFile(dir, task))
	}
	store, err := results.Open(resultsFile(dir, task), "")
	if err != nil {
		return err
	}
	node := campaign.Local{Cores: jobs[0].Run.Config.Threads} // one run at a time
	jobs = slices.DeleteFunc(jobs, func(job campaign.Job) bool { return store.Get(job.Run.Key) != nil })
	return errors.Join(node.Execute(ctx, jobs, store.Append), store.Close())
}
