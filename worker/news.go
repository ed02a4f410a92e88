package worker

import (
	"cmp"
	"fmt"
	"time"

	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/remote"
)

// reporter tells other machines what a run has found.
type reporter struct {
	run     *run
	line    *remote.Line
	subject string
	budget  remote.Budget

	last    remote.News // without its solution and its lists
	lastAt  time.Time
	missed  bool  // some news of a peer's
	told    int64 // the cost of the last solution that was sent
	toldAt  time.Time
	ordinal int64 // of the next news
}

// tell sends news if there is any, or a heartbeat is due. It is one of so many senders, and
// the worst incumbent of a receiver costs lagging. add may fill in more, and the lists only if
// there is room.
func (t *reporter) tell(senders int, lagging int64, add func(news *remote.News, room bool)) {
	r, now := t.run, time.Now()
	heartbeat, words := r.crossing.network.Pace().Heartbeat, t.budget.Earn(now, senders)
	news := remote.News{Number: t.ordinal, Missed: t.missed, Bound: r.board.DualBound()}
	if words > 0 {
		news.Letters = r.crossing.bridge.Collect(words)
	}
	add(&news, words > 0)
	// All that is in the news was learned under this solution or a worse one, and before any failure that is known by now.
	best := r.best()
	if news.Premise = costOf(best); r.isHelper() {
		news.Fault = r.firstFault()
	}
	if words > 0 && news.Premise < lagging && (news.Premise != t.told || now.Sub(t.toldAt) > heartbeat) {
		news.Solution, t.told, t.toldAt = best, news.Premise, now
	}
	same := news.Premise == t.last.Premise && news.Bound == t.last.Bound && news.Exhausted == t.last.Exhausted && news.Fault == t.last.Fault
	if same && !news.Missed && news.Solution == nil && len(news.Letters)+len(news.Reports)+len(news.Orders)+len(news.Counters) == 0 && now.Sub(t.lastAt) < heartbeat {
		return
	}
	t.budget.Spend(t.line.Send(t.subject, &news))
	t.last = remote.News{Premise: news.Premise, Bound: news.Bound, Exhausted: news.Exhausted, Fault: news.Fault}
	t.lastAt, t.missed, t.ordinal = now, false, t.ordinal+1
}

// peer is what a run knows of another machine.
type peer struct {
	name      string
	heard     time.Time
	cost      int64 // of its incumbent
	ordinal   int64 // of its next news
	solutions int64 // that were admitted
}

func newPeer(name string) peer { return peer{name: name, heard: time.Now(), cost: remote.NoSolution} }

// hear takes in a peer's solution, bounds, clauses and rows. It reports whether the run has what
// the news take for granted: if not, it has used only the solution, and the caller must use nothing.
// An error means that the peer is broken.
func (t *reporter) hear(from *peer, news *remote.News) (usable bool, _ error) {
	r, c := t.run, t.run.crossing
	if news.Fault != "" {
		return false, fmt.Errorf("there, %s", news.Fault)
	}
	if err := news.Check(c.portable); err != nil {
		return false, fmt.Errorf("it sent what no worker can read: %w", err)
	}
	if s := news.Solution; s != nil && s.Cost < costOf(r.best()) {
		if err := cmp.Or(r.verifyAlien(s), c.portable.CheckInner(s)); err != nil {
			return false, fmt.Errorf("it sent a false solution: %w", err)
		}
		if r.admit(s, from.name) {
			from.solutions++
			r.pool.offer(s)
		}
	}
	usable = costOf(r.best()) <= news.Premise
	lost := news.Number != from.ordinal || !usable && len(news.Letters) > 0
	if t.missed = t.missed || lost; lost || news.Missed { // what was lost may have said Missed
		c.bridge.Repeat()
	}
	if from.cost, from.ordinal = news.Premise, news.Number+1; usable {
		r.raiseDualBound(news.Bound, from.name)
		c.bridge.Deliver(news.Letters)
	}
	return usable, nil
}

// verifyAlien also checks the cost of a solution that has none, since it would pass for a premise.
func (r *run) verifyAlien(s *exchange.Solution) error {
	if !r.optimises && s.Cost != 0 {
		return fmt.Errorf("it costs %d, but the model has no objective", s.Cost)
	}
	return s.Verify(r.model)
}

// best returns the incumbent, or the solution of a satisfaction problem, or nil.
func (r *referee) best() (s *exchange.Solution) {
	if r.optimises {
		return r.board.Incumbent()
	}
	r.record(func(l *ledger) { s = l.last })
	return s
}

func costOf(s *exchange.Solution) int64 {
	if s == nil {
		return remote.NoSolution
	}
	return s.Cost
}

// firstFault describes why the run is tainted, or is empty.
func (r *referee) firstFault() (fault string) {
	if !r.tainted.Load() {
		return ""
	}
	fault = "a worker has failed"
	r.record(func(l *ledger) {
		if len(l.faults) > 0 {
			fault = remote.Printable(l.faults[0].Error())
		}
	})
	return fault
}
