package worker

import (
	"cmp"
	"context"
	"errors"

	"example.com/portfolio/core"
	"example.com/portfolio/internal/exchange"
)

// past is what a run inherits from the earlier stages of a model with unbounded variables.
type past struct {
	stages  exchange.Stages // guarded by the referee's order
	earlier Result
}

// solveInStages runs the portfolio once, and again for as long as only a clamp stands in the way of a proof.
func solveInStages(ctx context.Context, m *core.Model, opts Options, compile compiler) (Result, error) {
	var before past
	var found ledger
	for {
		stageCtx, cancel := context.WithCancel(ctx)
		r := newRun(m, opts, cancel)
		r.past, r.ledger = before, found
		result, err := r.complete(stageCtx, compile)
		if err != nil && r.stages.Stage != exchange.Clamped && r.program == nil && !errors.Is(err, errLoading) {
			// What is left of the model lies where the engine cannot hold it.
			before.earlier.Warnings = append(found.warnings, exchange.PastTheRange)
			return before.earlier, nil
		}
		if spent := result.PathTicks - before.earlier.PathTicks; opts.WorkLimit > 0 {
			if opts.WorkLimit -= spent; opts.WorkLimit <= 0 {
				return result, err
			}
		}
		if err != nil || ctx.Err() != nil || r.ledger.doubt == "" || r.tainted.Load() || !r.stages.Advance(r.model, r.shape, r.ledger.last) {
			return result, err
		}
		before, found = past{r.stages, result}, r.ledger
		found.doubt = ""
	}
}

// complete searches, and passes on the events, until the run is over.
func (r *run) complete(ctx context.Context, compile compiler) (Result, error) {
	defer r.cancel()
	var searchErr error
	go func() {
		defer close(r.events)
		searchErr = r.execute(ctx, compile)
	}()
	err := r.deliver()
	return r.result(), cmp.Or(err, searchErr)
}

// withholds reports whether a solution is not for the caller: an earlier stage has had it, or it is one of
// a relaxation. Any other such ends the run, before its solver can claim that there are no more.
func (r *run) withholds(s *exchange.Solution) bool {
	if !r.shape.Widens && r.stages.Stage == exchange.Clamped {
		return false
	}
	r.order.Lock()
	defer r.order.Unlock()
	if r.over || r.enumerates && r.stages.Repeats(r.model, r.shape, s.Values) {
		return true
	}
	if r.shape.Saturation != 0 {
		r.record(func(l *ledger) { l.doubt = exchange.PastTheRange })
		r.end()
	}
	return r.over
}
