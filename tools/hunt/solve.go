package main

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"example.com/portfolio/core"
	"example.com/portfolio/internal/draw"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/options"
	"example.com/portfolio/internal/stats"
	"example.com/portfolio/worker"
)

// instance is a built model.
type instance struct {
	*model.Model
	public *core.Model
}

func build(spec *draw.Spec) (instance, error) {
	public := new(core.Model)
	m := model.Open((*model.Handle)(public))
	return instance{m, public}, spec.Build(m)
}

// cost returns a number that is less for a better solution.
func (in instance) cost(values []int64) int64 {
	switch in.Goal {
	case model.Minimize:
		return values[in.Objective]
	case model.Maximize:
		return -max(values[in.Objective], -model.NoMax)
	}
	return 0
}

// answer is what the solver claims.
type answer struct {
	solutions [][]int64
	proved    bool  // that there is no other solution, or no better one
	bound     int64 // no solution costs less
	clamped   bool  // the search ended, but only within the range that the solver holds
	timedOut  bool  // the work ran out
	joiners   int   // workers that joined a search under way
	counters  stats.Counters
}

// patience is the time after which a solve that counts no work is taken to hang.
const patience = 30 * time.Second

// solve returns an error for a fault that the solver noticed itself, or a panic.
func solve(in instance, s setup, planted []int64, work int64) (a answer, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
	}()
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	if s.certificate != nil {
		ctx = s.certificate.Recording(ctx)
	}
	if s.pace == interleaved {
		a, err = interleave(ctx, in, s, planted, work)
	} else {
		a, err = solveWithWorkers(exchange.WithPlanted(ctx, planted), in, s, work)
	}
	if ctx.Err() != nil {
		return a, errors.New("it hangs without counting work")
	}
	return a, err
}

func solveWithWorkers(ctx context.Context, in instance, s setup, work int64) (answer, error) {
	a := answer{bound: model.NoMin}
	result, err := worker.Solve(ctx, in.public, worker.Options{
		Threads: s.threads, Strategies: s.strategies, Config: core.Config(s.edits), Share: s.share, Free: s.free,
		Seed: s.seed, All: s.all, Deterministic: s.pace == lockstep, WorkLimit: work,
		OnSolution: func(found core.Solution) error {
			values, _ := exchange.Open(exchange.Handle(found))
			a.solutions = append(a.solutions, values)
			return nil
		},
	})
	a.proved = result.Status != core.Unknown && result.Status != core.Satisfied
	a.clamped = strings.Contains(strings.Join(result.Warnings, ""), "unbounded")
	a.timedOut = result.PathTicks >= work
	a.counters = *stats.Open((*stats.Handle)(&result.Stats))
	for i, report := range result.Workers {
		if i >= s.threads && report.State != worker.Unused {
			a.joiners++
		}
	}
	if result.HasBound {
		a.bound = exchange.Objective(in.Model, result.Bound)
	}
	return a, errors.Join(append(result.Faults, err)...)
}

// workerOptions returns the options of each of the setup's strategies.
func (s setup) workerOptions() []options.Options {
	all := make([]options.Options, len(s.strategies))
	for i, strategy := range s.strategies {
		if all[i] = options.Default(); s.free {
			all[i].Branching = options.AlternateBranching
		}
		options.Edits(strategy.Config(core.Config(s.edits))).ApplyTo(&all[i])
	}
	return all
}

// isComplete reports whether some worker is sure to be able to prove an optimum.
func (s setup) isComplete() bool {
	if s.strategies == nil {
		return s.edits.Options().Method != options.Neighbourhoods
	}
	return slices.ContainsFunc(s.workerOptions(), func(opts options.Options) bool { return opts.Method != options.Neighbourhoods })
}
