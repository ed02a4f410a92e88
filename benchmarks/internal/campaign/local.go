package campaign

import (
	"cmp"
	"context"
	"fmt"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"

	"example.com/portfolio/benchmarks/internal/results"
)

// Executor runs jobs somewhere. It calls keep once or more for each finished
// run, one call at a time, and may call it for runs of an earlier campaign too.
type Executor interface {
	Execute(ctx context.Context, jobs []Job, keep func(*results.Run) error) error
}

// Local runs jobs on this machine, never with more threads at once than Cores.
type Local struct{ Cores int }

// Execute implements Executor.
func (l Local) Execute(ctx context.Context, jobs []Job, keep func(*results.Run) error) error {
	for _, job := range jobs {
		if config := job.Run.Config; config.Threads > l.Cores {
			return fmt.Errorf("configuration %q needs %d cores, and there are %d", config.Name, config.Threads, l.Cores)
		}
	}
	group, running := errgroup.WithContext(ctx)
	cores := semaphore.NewWeighted(int64(l.Cores))
	var keeping sync.Mutex
	for _, job := range jobs {
		threads := int64(job.Run.Config.Threads)
		if cores.Acquire(running, threads) != nil {
			break
		}
		group.Go(func() error {
			defer cores.Release(threads)
			run, err := job.Execute(running)
			if err == nil {
				err = awaitInterruption(running, run)
			}
			if err != nil {
				return err
			}
			keeping.Lock()
			defer keeping.Unlock()
			return keep(run)
		})
	}
	return cmp.Or(group.Wait(), ctx.Err())
}

// signalLag is how much later than the solver the harness may get a signal meant for both.
const signalLag = 250 * time.Millisecond

// awaitInterruption tells a run that was stopped from one that failed. A
// shutdown or a pre-emption signals every process, and a solver then ends as at
// its time limit, but early. Only a run that may be such a one waits here.
func awaitInterruption(ctx context.Context, run *results.Run) error {
	if run.Status.Finished() || run.Status == results.OutOfMemory || run.Seconds >= run.Config.TimeLimit {
		return nil
	}
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(signalLag):
		return nil
	}
}
