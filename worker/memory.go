package worker

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	"example.com/portfolio/internal/memory"
)

const (
	memoryPoll = 5 * time.Millisecond
	// roomPolls is the number of polls between looks at the other processes of a container.
	roomPolls = 100
	// Relief starts at highWater and aims for lowWater, in percent of the limit.
	highWater = 85
	lowWater  = 70
)

// guardMemory keeps the run within its limit until ctx ends, or else stops it.
func (r *run) guardMemory(ctx context.Context) {
	poll := time.NewTicker(memoryPoll)
	defer poll.Stop()
	for polls := 1; ; polls++ {
		select {
		case <-ctx.Done():
			return
		case <-poll.C:
		}
		if polls%roomPolls == 0 {
			r.memoryLimit.Store(cmp.Or(memory.Limit(r.opts.MemoryLimit), r.memoryLimit.Load()))
		}
		if memory.Used() > r.share(highWater) && !r.relieve() {
			r.warn(fmt.Sprintf("stopped at the memory limit of %d MB", r.memoryLimit.Load()>>20))
			r.stop()
			return
		}
	}
}

// share returns the given percentage of the limit.
func (r *run) share(percent int64) int64 { return r.memoryLimit.Load() / 100 * percent }

func (r *run) above(percent int64) bool { return memory.Exceeds(r.share(percent)) }

// affordable returns how many of the wanted workers fit the memory, at least 1.
func (r *run) affordable(wanted int) int {
	if r.memoryLimit.Load() == 0 || r.shape.Bytes == 0 || wanted == 1 {
		return wanted
	}
	room := r.share(lowWater)
	if !memory.Exceeds(room - int64(wanted)*r.shape.Bytes) {
		return wanted
	}
	count := int(min(max((room-memory.Used())/r.shape.Bytes, 1), int64(wanted)))
	r.warnOfFewer(count, wanted)
	return count
}

func (r *run) warnOfFewer(count, wanted int) {
	r.warn(fmt.Sprintf("only %d of %d workers fit the memory limit of %d MB", count, wanted, r.memoryLimit.Load()>>20))
}

// intake lets members start while they fit. The estimate that loading gives is too low for a
// model whose literals are made by the search, so it goes by what solvers have really taken.
type intake struct {
	mutex    sync.Mutex
	started  int
	starting int64 // members in their first turn, which have yet to take their memory
	heaviest int64
	closed   bool
}

// letStart reports whether w may make its solver. If so, noteFirstTurn must follow.
func (r *run) letStart(w *member) bool {
	in := &r.intake
	in.mutex.Lock()
	defer in.mutex.Unlock()
	if r.memoryLimit.Load() > 0 && !r.isIndispensable(w) {
		if need := (in.starting + 1) * max(in.heaviest, r.shape.Bytes); !in.closed && memory.Exceeds(r.share(lowWater)-need) {
			r.closeIntake()
		}
		if in.closed {
			return false
		}
	}
	in.started++
	in.starting++
	return true
}

func (r *run) noteFirstTurn(w *member) {
	in := &r.intake
	in.mutex.Lock()
	defer in.mutex.Unlock()
	in.starting--
	in.heaviest = max(in.heaviest, w.report.Load().Bytes)
}

// closeIntake needs the intake's mutex, or all turns stopped.
func (r *run) closeIntake() {
	if in := &r.intake; !in.closed && in.started < len(r.members) {
		in.closed = true
		r.warnOfFewer(max(in.started, 1), len(r.members))
	}
}

// isIndispensable reports whether w is the first member that can finish a proof, or the first of all.
func (r *run) isIndispensable(w *member) bool {
	return w.index == max(slices.IndexFunc(r.members, func(w *member) bool { return !w.incomplete() }), 0)
}

// relieve frees memory between turns: first garbage, then learned constraints, then workers.
// It reports whether the run can go on.
func (r *run) relieve() bool {
	// Solvers would outgrow the limit while their turns ran out. But to cut those short
	// would let mere garbage change a deterministic search.
	r.paused.Store(!r.opts.Deterministic)
	r.turns.Lock()
	defer r.turns.Unlock()
	r.paused.Store(false)
	if !r.above(highWater) {
		return true
	}
	r.log("memory is short: shedding learned constraints")
	for _, w := range r.members {
		w.shed()
	}
	for r.above(lowWater) {
		r.closeIntake()
		w := r.leastNeeded()
		if w == nil {
			return !r.above(highWater)
		}
		w.dismiss(Dropped)
		r.warn(fmt.Sprintf("%s was dropped to stay within the memory limit", w.name))
	}
	return true
}

// leastNeeded returns the member to drop next: the last, unless it is the only
// complete one. It returns nil if none can be spared.
func (r *run) leastNeeded() *member {
	if r.enumerates {
		return nil // nobody could finish its part without repeating solutions
	}
	active := slices.DeleteFunc(slices.Clone(r.members), func(w *member) bool {
		return w.state != Running && (w.state != Unused || !r.isIndispensable(w))
	})
	if len(active) < 2 {
		return nil
	}
	last := len(active) - 1
	if slices.IndexFunc(active, func(w *member) bool { return !w.incomplete() }) == last {
		return active[last-1]
	}
	return active[last]
}
