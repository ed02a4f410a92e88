package worker

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"time"

	"example.com/portfolio/core"
	"example.com/portfolio/internal/model"
)

// Stop says why a search ended.
type Stop uint8

// The reasons.
const (
	NotStopped    Stop = iota
	Complete           // the answer is proved
	NoProof            // the workers have finished, but their search proves nothing
	SolutionLimit      // as many solutions were found as were asked for
	GapLimit           // Gap or AbsoluteGap
	StallLimit         // Stall
	WorkLimit          // WorkLimit
	MemoryLimit        // MemoryLimit, or a container's
	TimeLimit          // the context's deadline
	Interrupted        // the context was cancelled, or OnSolution returned an error
)

// String returns the reason in lower case.
func (s Stop) String() string {
	return [...]string{
		"not stopped", "complete", "no proof", "solution limit", "gap", "stall",
		"work limit", "memory limit", "time limit", "interrupted",
	}[s]
}

var errStalled = errors.New("no better solution has come for a while")

// solveOnce is one run of the portfolio, under the limit on stalling, that says why it stopped.
func solveOnce(ctx context.Context, m *core.Model, opts Options) (Result, error) {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	if pass := opts.OnSolution; opts.Stall > 0 {
		timer := time.AfterFunc(time.Hour, func() { cancel(errStalled) })
		timer.Stop() // until there is a solution
		defer timer.Stop()
		opts.OnSolution = func(s core.Solution) error {
			timer.Stop()
			defer timer.Reset(opts.Stall)
			if pass == nil {
				return nil
			}
			return pass(s)
		}
	}
	result, err := solve(ctx, m, opts, core.Compile)
	if result.Stop = Interrupted; err == nil {
		result.Stop = whyStopped(ctx, m, &opts, result)
	}
	opts.Monitor.watch(func() Result { return result })
	return result, err
}

func whyStopped(ctx context.Context, m *core.Model, opts *Options, r Result) Stop {
	gap, hasGap := r.Gap()
	wantsOne := len(open(m).Aims()) == 0 && !opts.All && opts.MaxSolutions == 0
	switch {
	case r.Status != core.Unknown && r.Status != core.Satisfied:
		return Complete
	case r.Solutions > 0 && (wantsOne || r.Solutions == opts.MaxSolutions):
		return SolutionLimit
	case hasGap && opts.nearEnough(gap, r.distance()):
		return GapLimit
	case ctx.Err() != nil:
		return stopOf(ctx)
	case opts.WorkLimit > 0 && r.PathTicks >= opts.WorkLimit:
		return WorkLimit
	case slices.ContainsFunc(r.Warnings, func(w string) bool { return strings.HasPrefix(w, "stopped at the memory limit") }):
		return MemoryLimit
	}
	return NoProof
}

// stopOf returns why a context has ended.
func stopOf(ctx context.Context) Stop {
	switch cause := context.Cause(ctx); {
	case errors.Is(cause, errStalled):
		return StallLimit
	case errors.Is(cause, context.DeadlineExceeded):
		return TimeLimit
	}
	return Interrupted
}

// nearEnough reports whether either gap between an objective and its bound is within its limit.
func (o *Options) nearEnough(relative, absolute float64) bool {
	return o.Gap > 0 && relative <= o.Gap || o.AbsoluteGap > 0 && absolute <= o.AbsoluteGap
}

// distance returns the absolute gap between two costs.
func (r *referee) distance(cost, bound int64) float64 {
	if r.model.HasFloatObjective() {
		return math.Abs(model.FloatOf(cost) - model.FloatOf(bound))
	}
	return integerDistance(cost, bound)
}

func (r Result) distance() float64 {
	if r.floatObjective {
		return math.Abs(r.Best.FloatObjective() - r.FloatBound)
	}
	return integerDistance(r.Best.Objective(), r.Bound)
}

func integerDistance(a, b int64) float64 { return float64(uint64(max(a, b)) - uint64(min(a, b))) }
