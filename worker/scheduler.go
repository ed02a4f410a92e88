package worker

import (
	"slices"
	"sync"

	"example.com/portfolio/internal/exchange"
)

const (
	// turnTicks is the length of a turn: long enough to repay refilling the caches.
	turnTicks = 1 << 21
	// fullReward is the reward of a member whose every turn makes progress.
	fullReward = 1 << 10
	// maxBoost is the factor by which a full reward multiplies a member's time.
	// It is bounded, so complete workers always keep enough to finish a proof.
	maxBoost = 4
	// maxFade is the factor by which a member that has run out of patience loses time.
	maxFade = 16
	// maxStaleness is the factor by which a neighbourhood search loses time while the incumbent stands.
	maxStaleness = 4
	// freshTicks is the work for which even the first incumbent counts as recent.
	freshTicks = 8 * turnTicks
	// rewardMemory is about the number of turns for which progress is remembered.
	rewardMemory = 16
	// rateMemory is the same for the best rate of gain.
	rateMemory = 8
	// stagger is the virtual time between the first turns of those members that
	// have no thread at the start.
	stagger = 2 * turnTicks
	// baseWeight is the weight at which virtual time runs as fast as ticks.
	baseWeight = 4
)

// standing is a member's place in the queue for a thread.
type standing struct {
	pass int64 // the virtual time of its next turn
	// deadline is the work of all members by which its first turn is due in any case:
	// virtual time runs slow while they are rewarded.
	deadline  int64
	reward    int64 // a moving average of its progress
	fruitless int64 // its work in full turns, of which each success forgives a part; in units of fullReward
}

// progress is what a member has achieved in one turn.
type progress struct {
	primalGain float64 // by how much it lowered the incumbent's cost
	gapClosed  float64 // the share of the gap that it closed from below
}

// scheduler deals turns by stride scheduling: the member with the least pass runs
// next, and the more weight it has, the less a turn sets it back. It counts in
// whole ticks, so the same calls give the same turns on any machine.
type scheduler struct {
	mutex sync.Mutex
	idle  []*member
	now   int64 // the latest virtual time at which a turn began
	spent int64 // by all members
	// bestRate is the fading peak of the gain per tick, over all members.
	bestRate float64
	// incumbent is the last that was seen, and improvedAt the work of all members until then.
	incumbent  *exchange.Solution
	improvedAt int64
}

// newScheduler queues the members. Those beyond the threads start the later,
// the more a solver costs to make.
func newScheduler(members []*member, threads int, solverBytes int64) *scheduler {
	for i, w := range members {
		w.pass = int64(max(i+1-threads, 0)) * (stagger + solverBytes/8)
		w.deadline = 2 * int64(threads) * w.pass
		if w.incomplete() {
			w.reward = fullReward // its first turns are its best
		}
	}
	return &scheduler{idle: slices.Clone(members)}
}

// next takes the member whose turn it is out of the queue, or returns nil.
func (s *scheduler) next(hasIncumbent bool) *member {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if len(s.idle) == 0 {
		return nil
	}
	// A neighbourhood needs a solution to lie around.
	early := func(w *member) bool { return !hasIncumbent && w.incomplete() }
	first := 0
	for i, w := range s.idle {
		if best := s.idle[first]; early(w) == early(best) && w.pass < best.pass || early(best) && !early(w) {
			first = i
		}
	}
	w := s.idle[first]
	s.idle = slices.Delete(s.idle, first, first+1)
	s.now = max(s.now, w.pass)
	return w
}

// requeue puts a member back after a turn of the given length.
func (s *scheduler) requeue(w *member, used int64) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	w.reward -= (w.reward + rewardMemory - 1) / rewardMemory
	s.spent += used
	for _, waiting := range s.idle {
		if waiting.turns == 0 && waiting.deadline <= s.spent {
			waiting.pass = min(waiting.pass, s.now)
		}
	}
	worth := s.worth(w, used)
	w.reward += int64(worth * float64(fullReward-w.reward) / 2)
	w.fruitless = int64((1 - worth) * float64(w.fruitless+used*fullReward/turnTicks))
	w.progress = progress{}
	if best := w.run.board.Incumbent(); best != s.incumbent {
		s.incumbent, s.improvedAt = best, s.spent
	}
	// Time that a member could not use is not saved up for long.
	w.pass = max(w.pass, s.now-turnTicks) + used*baseWeight*fullReward/s.weight(w)
	s.idle = append(s.idle, w)
}

// weight returns a member's claim to time, in units of fullReward.
func (s *scheduler) weight(w *member) int64 {
	weight := int64(w.opts.TurnWeight) * (fullReward + (maxBoost-1)*w.reward)
	if patience := int64(w.opts.TurnPatience) * fullReward; patience > 0 {
		weight = max(weight*patience/(patience+w.fruitless), weight/maxFade)
	}
	// An incumbent that has stood for most of the run is likely the best, and then only a proof is wanted.
	if w.incomplete() {
		weight = max(weight*(s.improvedAt/freshTicks+1)/(s.spent/freshTicks+1), weight/maxStaleness)
	}
	return weight
}

// worth rates a turn from 0 to 1. A better solution counts by how it compares with
// the best recent turn, so that a member which crawls leaves the time to one which
// leaps. A better dual bound counts in full if at that pace the gap closes in as many
// turns again as the member has had.
func (s *scheduler) worth(w *member, used int64) float64 {
	rate := w.progress.primalGain / float64(max(used, 1))
	s.bestRate = max(rate, s.bestRate-float64(s.bestRate/rateMemory))
	worth := w.progress.gapClosed * float64(w.turns)
	if rate > 0 {
		worth = max(worth, rate/s.bestRate)
	}
	return min(worth, 1)
}
