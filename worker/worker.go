// Package worker solves a model with a portfolio: it runs many solvers at once,
// connects them to the bus, checks their solutions and decides the result.
package worker

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"example.com/portfolio/core"
	"example.com/portfolio/internal/cgroup"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/model"
	"example.com/portfolio/sharing"
	"example.com/portfolio/strategies"
)

// MaxWorkers is the limit on threads, and on strategies.
const MaxWorkers = 1024

// Options says how to solve. The zero value looks for one solution, or the
// best, with the default portfolio on every core.
type Options struct {
	// Threads is the number of solvers that run at once; 0 means one for each core.
	// Those beyond the cores take turns.
	Threads int
	// Strategies lists the workers; none means the default portfolio. More
	// strategies than threads take turns, and fewer repeat with other seeds.
	Strategies []strategies.Strategy
	// Config changes the options of every worker.
	Config core.Config
	// Share says what workers tell each other.
	Share sharing.Policy
	// Free lets every worker depart from the model's search annotation.
	Free bool
	Seed uint64

	// All asks for every solution of a satisfaction problem.
	All bool
	// MaxSolutions, if not 0, stops the search after so many solutions. Above 1,
	// it implies All.
	MaxSolutions int64
	// Gap, if not 0, stops the search once [Result.Gap] is no greater.
	Gap float64
	// AbsoluteGap, if not 0, stops it once the objective is no further from its bound.
	AbsoluteGap float64
	// Stall, if not 0, stops it once a solution has had no successor for so long.
	// With goals in order, it and the gaps end the turn of each goal.
	Stall time.Duration
	// WorkLimit, if not 0, stops each thread after about so many ticks.
	WorkLimit int64
	// MemoryLimit, if not 0, bounds the bytes that the whole process holds. A
	// container's own limit applies in any case.
	MemoryLimit int64
	// Deterministic makes solutions and counts depend only on the model and
	// these options, until the context or the memory limit intervenes.
	Deterministic bool
	// Cluster, if set, adds the threads of the machines that have called [Join]. A search that
	// cannot use them says so among the result's warnings.
	Cluster Cluster

	// OnSolution receives each solution as it comes: each distinct one of a
	// satisfaction problem, else each that is better than the last. It runs on the
	// goroutine that called Solve. An error stops the search, and Solve returns it.
	OnSolution func(core.Solution) error
	// OnConflict receives each smaller conflict that [Why] finds, one at a time, on any goroutine.
	OnConflict func(Conflict)
	// Log receives a line, on the same goroutine, for each solution, bound and proof.
	Log func(line string)
	// Monitor lets other goroutines watch the search.
	Monitor *Monitor
}

// Solve searches m until it has an answer, meets a limit or ctx ends. The end of
// ctx is not an error: the result then holds what was found so far. No goroutine
// outlives the call, and any number of calls may run at once.
func Solve(ctx context.Context, m *core.Model, opts Options) (Result, error) {
	if inner := open(m); len(inner.Later) > 0 || inner.Diversity.Count > 0 {
		return solveSequence(ctx, m, opts)
	}
	return solveOnce(ctx, m, opts)
}

// compiler is [core.Compile], or a test's stand-in for the engine.
type compiler func(context.Context, *model.Model, exchange.Request) (exchange.Program, error)

func solve(ctx context.Context, m *core.Model, opts Options, compile compiler) (Result, error) {
	if err := cmp.Or(m.Err(), opts.validate()); err != nil {
		return Result{}, err
	}
	if opts.Threads == 0 {
		opts.Threads = min(cgroup.Cores(), MaxWorkers)
	}
	result, err := solveInStages(ctx, m, opts, compile)
	opts.Monitor.watch(func() Result { return result })
	return result, err
}

func (o *Options) validate() error {
	switch {
	case o.Threads < 0 || o.Threads > MaxWorkers:
		return fmt.Errorf("cannot run %d threads: the number must be from 1 to %d", o.Threads, MaxWorkers)
	case len(o.Strategies) > MaxWorkers:
		return fmt.Errorf("cannot run %d strategies: the limit is %d", len(o.Strategies), MaxWorkers)
	case o.Deterministic && o.Cluster != nil:
		return errDeterministicCluster
	case !(o.Gap >= 0):
		return fmt.Errorf("the gap must be 0 or more, not %v", o.Gap)
	case !(o.AbsoluteGap >= 0) || o.Stall < 0:
		return errors.New("the absolute gap and the time to stall must be 0 or more")
	case o.MaxSolutions < 0 || o.WorkLimit < 0 || o.MemoryLimit < 0:
		return errors.New("a limit on solutions, work or memory must not be negative")
	}
	return nil
}

// event is a solution or a line of the log, on its way to the caller.
type event struct {
	solution *core.Solution
	line     string
}

// deliver runs the caller's functions until the search is over.
func (r *run) deliver() error {
	defer func() { // also if one of them panics
		r.stop()
		for range r.events {
		}
	}()
	for e := range r.events {
		if e.solution == nil {
			r.opts.Log(e.line)
		} else if err := r.opts.OnSolution(*e.solution); err != nil {
			return err
		}
	}
	return nil
}
