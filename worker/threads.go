package worker

import (
	"context"
	"math"
	"sync"
	"time"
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
)

// searchFreely runs the threads at their own pace.
func (r *run) searchFreely(ctx context.Context) {
	queue := newScheduler(r.members, r.opts.Threads, r.shape.Bytes)
	var threads sync.WaitGroup
	for i := range min(r.opts.Threads, len(r.members)) {
		first := queue.next(false)
		threads.Go(func() {
			if i > 0 {
				select {
				case <-ctx.Done():
				case <-time.After(headStart):
				}
			}
			r.thread(queue, first)
		})
	}
	threads.Wait()
}

// thread gives turns, starting with w, until no member is left for it.
func (r *run) thread(queue *scheduler, w *member) {
	var spent int64
	for ; w != nil && !r.stopped.Load() && r.workLeft(spent) > 0; w = queue.next(r.board.Incumbent() != nil) {
		r.turns.RLock()
		used := w.takeTurn(min(turnTicks, r.workLeft(spent)))
		r.settle(w)
		if w.active() {
			queue.requeue(w, used)
		}
		r.turns.RUnlock()
		spent += used
		r.extendPath(spent)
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
	var threads sync.WaitGroup
	for i := 1; i < len(round); i++ {
		threads.Go(func() { used[i] = round[i].takeTurn(budget) })
	}
	used[0] = round[0].takeTurn(budget)
	threads.Wait()

	// Solutions go first: bounds, messages and proofs all take them for granted.
	for _, w := range round {
		w.releaseSolutions()
	}
	for i, w := range round {
		w.releaseDualBound()
		w.port.Flush()
		r.settle(w)
		if w.active() {
			queue.requeue(w, used[i])
		}
		longest = max(longest, used[i])
	}
	round[0].port.EndRound()
	return longest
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
