package campaign

import (
	"cmp"
	"context"
	"fmt"
	"sync"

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
