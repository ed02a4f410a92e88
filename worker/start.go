package worker

import (
	"context"
	"fmt"
	"runtime/debug"

	"example.com/portfolio/internal/exchange"
)

// warmStart makes the first incumbent from the model's hints, before any worker has a turn.
// The workers learn nothing from that search, so its failure taints nothing.
func (r *run) warmStart(ctx context.Context) {
	starter, ok := r.program.(exchange.Starter)
	if !ok {
		return
	}
	fail := func(cause any) {
		r.warn(fmt.Sprintf("internal error: the warm start was dropped: %v", cause))
	}
	defer func() {
		if cause := recover(); cause != nil {
			fail(fmt.Sprintf("%v\n%s", cause, debug.Stack()))
		}
	}()
	start := starter.Start(ctx, r.opts.Seed, r.opts.WorkLimit)
	if r.startCounters = start.Counters; start.Account != "" {
		r.log("start     %s", start.Account)
	}
	if start.Solution == nil {
		return
	}
	if err := start.Solution.Verify(r.model); err != nil {
		fail(err)
		return
	}
	r.admit(start.Solution, "the warm start")
}
