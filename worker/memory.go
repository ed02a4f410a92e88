package worker

import (
	"context"
	"fmt"
	"slices"
	"time"

	"example.com/portfolio/internal/memory"
)

const (
	memoryPoll = 20 * time.Millisecond
	// Relief starts at highWater and aims for lowWater, in percent of the limit.
	highWater = 90
	lowWater  = 75
)

// guardMemory keeps the run within its limit until ctx ends, or else stops it.
func (r *run) guardMemory(ctx context.Context) {
	poll := time.NewTicker(memoryPoll)
	defer poll.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-poll.C:
			if r.above(highWater) && !r.relieve() {
				r.warn(fmt.Sprintf("stopped at the memory limit of %d MB", r.memoryLimit>>20))
				r.stop()
				return
			}
		}
	}
}

func (r *run) above(percent int64) bool { return memory.Exceeds(r.memoryLimit / 100 * percent) }

// affordable returns how many of the wanted workers fit the memory, at least 1.
func (r *run) affordable(wanted int) int {
	if r.memoryLimit == 0 || r.shape.Bytes == 0 || wanted == 1 {
		return wanted
	}
	room := r.memoryLimit / 100 * lowWater
	if !memory.Exceeds(room - int64(wanted)*r.shape.Bytes) {
		return wanted
	}
	count := int(min(max((room-memory.Used())/r.shape.Bytes, 1), int64(wanted)))
	r.warn(fmt.Sprintf("only %d of %d workers fit the memory limit of %d MB", count, wanted, r.memoryLimit>>20))
	return count
}

// relieve frees memory between turns: first learned constraints, then workers.
// It reports whether the run can go on.
func (r *run) relieve() bool {
	r.turns.Lock()
	defer r.turns.Unlock()
	r.log("memory is short: shedding learned constraints")
	for _, w := range r.members {
		w.shed()
	}
	for r.above(lowWater) {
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
	active := slices.DeleteFunc(slices.Clone(r.members), func(w *member) bool { return !w.active() })
	if len(active) < 2 {
		return nil
	}
	last := len(active) - 1
	if slices.IndexFunc(active, func(w *member) bool { return !w.incomplete() }) == last {
		return active[last-1]
	}
	return active[last]
}
