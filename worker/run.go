package worker

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
	"sync"
	"time"

	"go.uber.org/atomic"
	"golang.org/x/sync/errgroup"

	"example.com/portfolio/core"
	"example.com/portfolio/internal/cgroup"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/memory"
	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/options"
	"example.com/portfolio/internal/proof/trace"
	"example.com/portfolio/internal/split"
	"example.com/portfolio/internal/stats"
	"example.com/portfolio/strategies"
)

// eventBuffer lets the workers run a little ahead of a slow caller.
const eventBuffer = 64

// run is one call of Solve.
type run struct {
	referee
	past
	// lockstep makes threads wait for each other. One alone is deterministic anyway.
	lockstep bool
	// cores is the number of threads that really run. More would only delay each other, and signals.
	cores int

	memoryLimit atomic.Int64 // 0 if there is none
	intake      intake
	paused      atomic.Bool // turns are to end at once

	// Set by load.
	shape    exchange.Shape
	loadTime time.Duration
	members  []*member
	// starters is how many of those run before there is a solution.
	starters int
	// startCounters is the work of the warm start.
	startCounters stats.Counters

	// turns is held for reading during every turn, and for writing to reach into
	// the members from outside.
	turns       sync.RWMutex
	tree        sharedTree
	parts       sharedParts
	longestPath atomic.Int64

	crossing *crossing // nil on one machine
}

func newRun(m *core.Model, opts Options, cancel func()) *run {
	r := &run{lockstep: opts.Deterministic && opts.Threads > 1}
	r.memoryLimit.Store(memory.Limit(opts.MemoryLimit))
	r.opts, r.cancel, r.model = opts, cancel, model.Open((*model.Handle)(m))
	r.cores = min(opts.Threads, cgroup.Cores())
	r.events = make(chan event, eventBuffer)
	r.optimises = r.model.Goal != model.Satisfy
	r.enumerates = !r.optimises && (opts.MaxSolutions > 1 || opts.All && opts.MaxSolutions == 0)
	if !r.optimises && !r.enumerates {
		r.opts.MaxSolutions = 1
	}
	return r
}

// execute loads the model and searches it.
func (r *run) execute(ctx context.Context, compile compiler) error {
	var group errgroup.Group
	group.Go(func() error {
		<-ctx.Done()
		r.stop()
		return nil
	})
	if lead := r.considerCluster(); lead != nil {
		group.Go(func() error {
			lead(ctx)
			return nil
		})
	}
	if r.memoryLimit.Load() > 0 {
		group.Go(func() error {
			r.guardMemory(ctx)
			return nil
		})
	}
	group.Go(func() error {
		defer r.stop()
		if err := r.load(ctx, compile); err != nil {
			if ctx.Err() != nil {
				return nil
			}
			return err
		}
		if r.stages.Stage == exchange.Clamped && !r.isHelper() {
			r.warmStart(ctx)
		}
		if r.crossing != nil {
			r.crossing.begin()
		}
		r.opts.Monitor.watch(r.result)
		if r.lockstep {
			r.searchInLockstep()
		} else {
			r.searchFreely(ctx)
		}
		return nil
	})
	if err := group.Wait(); err != nil {
		return err
	}
	return r.disband()
}

var errLoading = errors.New("internal error while loading the model")

// load compiles the model and chooses the workers.
func (r *run) load(ctx context.Context, compile compiler) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%w: %v\n%s", errLoading, cause, debug.Stack())
		}
	}()
	if err := ctx.Err(); err != nil {
		return err
	}
	start := time.Now()
	request := exchange.Request{
		Options:   options.Edits(r.opts.Config).Options(),
		Enumerate: r.enumerates,
		Solvers:   r.mostWorkers(),
		Sequel:    r.stages.Sequel,
		Proof:     trace.From(ctx),
	}
	if request.Sequel.Stage == exchange.Clamped {
		request.Planted = exchange.Planted(ctx)
	}
	program, err := compile(ctx, r.model, request)
	if err != nil {
		return err
	}
	r.turns.Lock()
	defer r.turns.Unlock()
	r.program, r.shape, r.loadTime = program, program.Shape(), time.Since(start)
	r.log("loaded %d variables, %d clauses, %d rows and %d propagators",
		r.shape.Variables, r.shape.Clauses, r.shape.Rows, r.shape.Propagators)
	r.enlist(request.Solvers)
	return nil
}

func (r *run) mostWorkers() int {
	if r.isHelper() {
		return MaxWorkers // its starter has yet to say
	}
	if len(r.opts.Strategies) > 0 || r.enumerates {
		return max(r.width(), len(r.opts.Strategies))
	}
	richest := exchange.Shape{Optimises: r.optimises, HasSearch: true}
	return len(strategies.Default(richest, r.width(), r.opts.Free))
}

// enlist makes up to the given number of members, none of which has a solver yet.
func (r *run) enlist(most int) {
	list, starters := r.opts.Strategies, max(len(r.opts.Strategies), r.cores)
	if len(list) == 0 {
		list, starters = r.defaultPortfolio()
	}
	count := r.affordable(min(max(len(list), r.opts.Threads), most))
	opts, filters := make([]options.Options, count), make([]options.Sharing, count)
	for i := range count {
		opts[i] = r.optionsOf(list[i%len(list)])
		filters[i] = opts[i].Sharing
	}
	for i, port := range r.connect(filters) {
		r.members = append(r.members, newMember(r, i, list[i%len(list)], opts[i], port))
	}
	r.starters = min(starters, count)
	r.parts.open(count)
	r.tree.Tree = split.NewTree(count, options.Edits(r.opts.Config).Options().Tree)
	r.tree.Certifier, _ = r.program.(exchange.Certifier)
}

func (r *run) optionsOf(strategy strategies.Strategy) options.Options {
	opts := options.Default()
	if r.opts.Free {
		opts.Branching = options.AlternateBranching
	}
	options.Edits(strategy.Config(r.opts.Config)).ApplyTo(&opts)
	return opts
}

// defaultPortfolio also says how many of the workers would run with a thread for each core.
func (r *run) defaultPortfolio() (list []strategies.Strategy, starters int) {
	list = strategies.Default(r.shape, r.width(), r.opts.Free)
	if r.enumerates {
		// The first owner of the whole space searches as one thread would.
		return slices.Concat(strategies.Default(r.shape, 1, r.opts.Free)[:1], list), r.cores
	}
	return list, len(strategies.Default(r.shape, max(r.cores, min(r.width(), 2)), r.opts.Free))
}

// disband takes the members' last reports. It is an error if all of them failed.
func (r *run) disband() error {
	failed := 0
	for _, w := range r.members {
		w.dismiss(Stopped)
		if w.state == Failed {
			failed++
		}
	}
	if failed > 0 && failed == len(r.members) {
		return errors.New("every worker has failed; this is a bug in the solver")
	}
	return nil
}

// settle draws the consequences of a member's turn. Its solutions, and in
// lockstep those of all members, must have been admitted.
func (r *run) settle(w *member) {
	if w.state == Exhausted || r.enumerates && r.parts.done.Load() {
		r.exhausted(w.name)
	}
}
