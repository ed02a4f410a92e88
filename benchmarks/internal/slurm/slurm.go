// Package slurm runs a campaign's jobs as Slurm job arrays. The nodes must see
// the same files as the submitter. All state is in a folder beside the results
// and in Slurm's queue, so the submitter may be stopped at any moment.
package slurm

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"example.com/portfolio/benchmarks/internal/campaign"
	"example.com/portfolio/benchmarks/internal/digest"
	"example.com/portfolio/benchmarks/internal/results"
)

const (
	maxFruitlessWaves = 3  // submissions in a row that bring no run
	maxFailures       = 10 // of a command in a row: a controller may be restarting
	scriptName        = "job.sh"
	addressName       = "address"
	spareTime         = time.Minute // for a task to start
	harnessMiB        = 256
	// A task holds at least this much work at its worst, so that short runs do not flood the scheduler.
	leastTaskTime = time.Minute
)

// Cluster is a campaign.Executor.
type Cluster struct {
	Dir                string // absolute; for the tasks' files
	Harness            string // the program that has RunTask
	Partition, Account string
	Args               Flags         // more for sbatch
	MaxTasks           int           // in the queue at once
	TaskTime           time.Duration // the most to ask for one task, unless a single run needs more
	Poll               time.Duration
	Log                io.Writer

	maxArray int
	watch    watch
	gathered map[string]int64 // the size at which each task's results were last read
}

func (c *Cluster) address() address { return c.Args.address(digest.Of(c.Dir)[:12]) }

// Execute implements campaign.Executor. It submits waves of arrays until every
// job has a result, so a task that was lost in any way is part of the next wave,
// unless somebody cancelled it.
func (c *Cluster) Execute(ctx context.Context, jobs []campaign.Job, keep func(*results.Run) error) error {
	done := map[string]bool{}
	c.watch = watch{arrays: map[string]bool{}, earlier: map[string]bool{}}
	gather := func(run *results.Run) error {
		done[run.Key] = true
		return keep(run)
	}
	resumed := len(c.files(scriptName)) > 0
	if resumed {
		fmt.Fprintf(c.Log, "Waiting for any jobs from an earlier start, whose files are in %s.\n", c.Dir)
	}
	for wave, fruitless := 0, 0; ; wave++ {
		before := len(jobs)
		if wave > 0 || resumed {
			if err := c.await(ctx, gather); err != nil {
				return err
			}
		}
		isDone := func(job campaign.Job) bool { return done[job.Run.Key] }
		if jobs = slices.DeleteFunc(slices.Clone(jobs), isDone); len(jobs) > 0 && wave > 0 {
			// A network file system may show the last writes late.
			if err := cmp.Or(sleep(ctx, c.Poll), c.gather(gather)); err != nil {
				return err
			}
			jobs = slices.DeleteFunc(jobs, isDone)
		}
		if len(jobs) == 0 {
			return c.clear()
		}
		if c.wasCancelled(ctx) {
			return fmt.Errorf("jobs were cancelled, and %d runs are missing: the same command submits them again", len(jobs))
		}
		if fruitless++; wave == 0 || len(jobs) < before {
			fruitless = 0
		}
		if fruitless == maxFruitlessWaves {
			return fmt.Errorf("%d runs are missing, and %d submissions in a row brought none: see the logs in %s%s",
				len(jobs), fruitless, c.Dir, c.lastLog())
		}
		if err := c.submit(ctx, jobs); err != nil {
			return err
		}
	}
}

// clear removes the arrays' folders, and nothing that a user put beside them.
func (c *Cluster) clear() error {
	c.gathered = nil
	for _, script := range c.files(scriptName) {
		if err := os.RemoveAll(filepath.Dir(script)); err != nil {
			return err
		}
	}
	_ = os.Remove(c.Dir) // if it is empty
	return nil
}

func sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(d):
		return nil
	}
}

// files returns the tasks' files that match a pattern.
func (c *Cluster) files(pattern string) []string {
	names, _ := fs.Glob(os.DirFS(c.Dir), "*/"+pattern)
	for i, name := range names {
		names[i] = filepath.Join(c.Dir, name)
	}
	return names
}

func (c *Cluster) gather(keep func(*results.Run) error) error {
	if c.gathered == nil {
		c.gathered = map[string]int64{}
	}
	for _, path := range c.files("*.jsonl") {
		info, err := os.Stat(path)
		if err != nil {
			return err
		}
		if info.Size() == c.gathered[path] {
			continue
		}
		var runs []*results.Run
		if _, err := results.ReadFile(path, func(run *results.Run) { runs = append(runs, run) }); err != nil {
			return err
		}
		for _, run := range runs {
			if err := keep(run); err != nil {
				return err
			}
		}
		c.gathered[path] = info.Size()
	}
	return nil
}

// lastLog quotes a task's complaint, if any made one.
func (c *Cluster) lastLog() string {
	for _, path := range slices.Backward(c.files("*.log")) {
		if text, _ := os.ReadFile(path); len(text) > 0 {
			return "; one ends:\n" + strings.TrimSpace(string(text[max(0, len(text)-500):]))
		}
	}
	return ", which are empty: can the nodes see that folder?"
}

// submit sends one wave: an array for each number of threads, as the tasks of
// an array share their resources. Jobs that do not fit wait for the next wave.
func (c *Cluster) submit(ctx context.Context, jobs []campaign.Job) (err error) {
	if c.maxArray == 0 {
		if c.maxArray, err = c.arrayLimit(ctx); err != nil {
			return err
		}
	}
	byThreads := map[int][]campaign.Job{}
	for _, job := range jobs {
		byThreads[job.Run.Config.Threads] = append(byThreads[job.Run.Config.Threads], job)
	}
	counts := slices.Sorted(maps.Keys(byThreads))
	counts = counts[:min(len(counts), c.MaxTasks)]
	for _, threads := range counts {
		tasks, longest := pack(byThreads[threads], min(c.maxArray, c.MaxTasks/len(counts)), c.TaskTime)
		if err := c.submitArray(ctx, tasks, longest); err != nil {
			return err
		}
	}
	return nil
}

// pack deals jobs out to at most maxTasks tasks, and returns how long one can take.
func pack(jobs []campaign.Job, maxTasks int, taskTime time.Duration) ([][]campaign.Job, time.Duration) {
	var deadline time.Duration
	for _, job := range jobs {
		deadline = max(deadline, job.Deadline())
	}
	each := max((len(jobs)+maxTasks-1)/maxTasks, int(leastTaskTime/deadline))
	each = max(1, min(each, int((taskTime.Truncate(time.Minute)-spareTime)/deadline), len(jobs)))
	tasks := slices.Collect(slices.Chunk(jobs, each))
	return tasks[:min(len(tasks), maxTasks)], deadline * time.Duration(each)
}

// minutes returns the time to ask for: a little to spare, but within taskTime if the runs are.
func minutes(longest, taskTime time.Duration) int {
	asked := (longest + spareTime + time.Minute - 1).Truncate(time.Minute)
	if most := taskTime.Truncate(time.Minute); longest <= most {
		asked = min(asked, most)
	}
	return int(asked / time.Minute)
}

func (c *Cluster) submitArray(ctx context.Context, tasks [][]campaign.Job, longest time.Duration) error {
	if err := os.MkdirAll(c.Dir, 0o777); err != nil {
		return err
	}
	dir, err := os.MkdirTemp(c.Dir, time.Now().UTC().Format("20060102-150405-"))
	if err != nil {
		return err
	}
	runs := 0
	for i, jobs := range tasks {
		text, err := json.Marshal(jobs)
		if err := cmp.Or(err, os.WriteFile(jobsFile(dir, i), text, 0o666)); err != nil {
			return err
		}
		runs += len(jobs)
	}
	path := filepath.Join(dir, scriptName)
	if err := os.WriteFile(path, []byte(script(c.Harness, dir)), 0o666); err != nil {
		return err
	}
	text, err := json.Marshal(c.address())
	if err := cmp.Or(err, os.WriteFile(filepath.Join(dir, addressName), text, 0o666)); err != nil {
		return err
	}
	config := tasks[0][0].Run.Config
	args := []string{
		"--parsable", fmt.Sprintf("--array=0-%d", len(tasks)-1),
		"--nodes=1", "--ntasks=1", fmt.Sprintf("--cpus-per-task=%d", config.Threads),
		fmt.Sprintf("--time=%d", minutes(longest, c.TaskTime)),
		"--requeue", "--open-mode=append", "--output=" + logPattern(dir),
	}
	if !c.Args.choosesLayout() {
		args = append(args, "--threads-per-core=1") // or a CPU may be half a core
	}
	// --mem=0 would ask for a whole node, and --mem excludes the user's --mem-per-cpu.
	if config.MemoryLimitMiB > 0 && !c.Args.hasAny(memory) {
		args = append(args, fmt.Sprintf("--mem=%dM", config.MemoryLimitMiB+harnessMiB))
	}
	if c.Partition != "" {
		args = append(args, "--partition="+c.Partition)
	}
	if c.Account != "" {
		args = append(args, "--account="+c.Account)
	}
	// Of two values of a flag sbatch takes the last.
	id, err := c.sbatch(ctx, slices.Concat(args, c.Args, []string{"--job-name=" + c.address().Name, path}))
	if err != nil {
		return err
	}
	c.watch.adopt(id)
	fmt.Fprintf(c.Log, "Submitted %d runs as job %s, an array of %d tasks.\n", runs, id, len(tasks))
	return nil
}
