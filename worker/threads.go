package worker

import (
	"context"
	"math"
	"slices"
	"sync"
	"time"

	"go.uber.org/atomic"
)

const (
	// headStart is how long the first thread runs alone. Most small models are
	// solved by then, for the memory of one solver.
	headStart = 2 * time.Millisecond
	// Rounds in lockstep grow with the run, so that short runs still trade often
	// and long ones seldom wait.
	minRoundTicks = 1 << 15
	maxRoundTicks = 1 << 20
	roundsPerRun  = 8
	// waitingTicks is what a wait for a part counts, so that a limit on work ends it too.
	waitingTicks = 1 << 14
)

// searchFreely runs a thread for each core, at its own pace.
func (r *run) searchFreely(ctx context.Context) {
	queue := newScheduler(r.members[:r.starters], r.cores, r.shape.Bytes)
	reserves := r.members[r.starters:]
	if len(reserves) > 0 {
		r.log("%d threads outnumber the cores: %d workers wait for a solution to improve on", r.opts.Threads, len(reserves))
	}
	callReserves := sync.OnceFunc(func() {
		for i, w := range reserves {
			queue.requeue(w, int64(i+1)*(stagger+r.shape.Bytes/2))
		}
	})
	var threads sync.WaitGroup
	for i := range min(r.cores, r.starters) {
		first := queue.next(false)
		threads.Go(func() {
			if i > 0 {
				select {
				case <-ctx.Done():
				case <-time.After(headStart):
				}
			}
			r.thread(ctx, queue, first, callReserves)
		})
	}
	threads.Wait()
}

// thread gives turns, starting with w, until no member is left for it.
func (r *run) thread(ctx context.Context, queue *scheduler, w *member, callReserves func()) {
	var spent int64
	for ; w != nil && !r.stopped.Load() && r.workLeft(spent) > 0; w = r.next(queue) {
		r.turns.RLock()
		budget := min(turnTicks, r.workLeft(spent))
		used := w.takeTurn(budget)
		r.settle(w)
		if r.board.Incumbent() != nil || !w.active() {
			callReserves()
		}
		waiting := w.waiting
		requeue(queue, w, used, budget)
		r.turns.RUnlock()
		if waiting && r.cores > 1 {
			r.parts.await(ctx)
			used = max(used, waitingTicks)
		}
		spent += used
		r.extendPath(spent)
	}
}

// requeue charges a member that waits for the whole turn, or it would keep those with parts from theirs.
func requeue(queue *scheduler, w *member, used, budget int64) {
	if w.waiting {
		used = max(used, budget)
	}
	if w.active() {
		queue.requeue(w, used)
	}
}

// searchInLockstep runs the threads in rounds of equal ticks. Between rounds
// alone do members hear from each other, in a fixed order.
func (r *run) searchInLockstep() {
	queue := newScheduler(r.members, r.opts.Threads, r.shape.Bytes)
	var round []*member
	var spent int64
	for !r.stopped.Load() && r.workLeft(spent) > 0 {
		for round = round[:0]; len(round) < r.opts.Threads; {
			w := queue.next(r.board.Incumbent() != nil)
			if w == nil {
				break
			}
			round = append(round, w)
		}
		if len(round) == 0 {
			return
		}
		budget := min(max(spent/roundsPerRun, minRoundTicks), maxRoundTicks, r.workLeft(spent))
		spent += r.playRound(queue, round, budget)
		r.extendPath(spent)
	}
}

// playRound gives each member one turn, all at once, and returns the longest.
func (r *run) playRound(queue *scheduler, round []*member, budget int64) (longest int64) {
	r.turns.RLock()
	defer r.turns.RUnlock()
	used := make([]int64, len(round))
	var taken atomic.Int64
	play := func() {
		for i := int(taken.Inc() - 1); i < len(round); i = int(taken.Inc() - 1) {
			used[i] = round[i].takeTurn(budget)
		}
	}
	var threads sync.WaitGroup
	for range min(r.cores, len(round)) - 1 {
		threads.Go(play)
	}
	play()
	threads.Wait()

	// Solutions go first: bounds, messages and proofs all take them for granted.
	for _, w := range round {
		w.releaseSolutions()
	}
	for _, w := range round {
		w.releaseDualBound()
		w.releaseReports()
		w.releaseParts()
		w.port.Flush()
	}
	round[0].port.EndRound()
	for i, w := range round {
		w.fetchOrder()
		w.fetchPart()
		r.settle(w)
		requeue(queue, w, used[i], budget)
	}
	return slices.Max(used)
}

func (r *run) workLeft(spent int64) int64 {
	if r.opts.WorkLimit == 0 {
		return math.MaxInt64
	}
	return r.opts.WorkLimit - spent
}

// extendPath records the ticks that one thread has spent.
func (r *run) extendPath(spent int64) {
	for old := r.longestPath.Load(); old < spent && !r.longestPath.CompareAndSwap(old, spent); {
		old = r.longestPath.Load()
	}
}
