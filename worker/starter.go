package worker

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
	"time"

	"example.com/portfolio/core"
	"example.com/portfolio/internal/options"
	"example.com/portfolio/internal/remote"
	"example.com/portfolio/internal/split"
	"example.com/portfolio/internal/stats"
)

const (
	// chunkBytes is what a helper fetches of the job at a time.
	chunkBytes = 1 << 19
	// ordersAtOnce leaves room in the news for clauses. Other workers of the tree wait for the next.
	ordersAtOnce = 64
)

// starter is a run's dealings with its helpers. One goroutine does them all.
type starter struct {
	reporter
	network     remote.Network
	job         []byte
	call        remote.Call
	fingerprint string // empty until helpers can be seated
	called      time.Time

	seats    map[remote.ID]*seat // of the helpers that are at work
	all      []*seat             // in the order of their coming
	numbered int                 // workers, here and elsewhere
	// unanswered has the workers that have reported to the tree, and wait for an order.
	unanswered []int
}

// seat is a helper.
type seat struct {
	peer
	id       remote.ID
	hand     hand
	report   Helper
	counters stats.Counters
}

// lead calls for helpers and trades with them until ctx ends.
func (r *run) lead(ctx context.Context, begun <-chan struct{}) {
	c := r.crossing
	defer c.line.Close()
	s := &starter{reporter: reporter{run: r, line: c.line, subject: c.line.ID.Helpers()}, network: c.network, seats: map[remote.ID]*seat{}}
	defer s.disband()
	job := remote.Job{
		Model: r.model, Options: options.Edits(r.opts.Config), Share: r.opts.Share.String(),
		Free: r.opts.Free, Seed: r.opts.Seed, WorkLimit: r.opts.WorkLimit,
	}
	var err error
	if s.job, err = job.Pack(ctx); err != nil {
		if ctx.Err() == nil {
			r.stayHome(err.Error())
		}
		return
	}
	s.call = remote.Call{Machine: remote.Machine(), Build: remote.Build(), JobBytes: len(s.job)}
	c.line.Listen(c.line.ID.Starter())
	defer c.line.Send(remote.Calls, new(remote.End))

	// The helpers load the model while this machine does.
	var background sync.WaitGroup
	defer background.Wait()
	fingerprint := make(chan string, 1)
	background.Go(func() {
		select {
		case <-ctx.Done():
		case <-begun:
			if c.portable != nil {
				fingerprint <- c.portable.Fingerprint(ctx)
			} else {
				close(fingerprint)
			}
		}
	})
	s.serve(ctx, fingerprint)
}

func (s *starter) serve(ctx context.Context, fingerprint <-chan string) {
	timer := time.NewTimer(0)
	defer timer.Stop()
	for ctx.Err() == nil {
		select {
		case <-ctx.Done():
		case s.fingerprint = <-fingerprint:
			if s.fingerprint == "" {
				return
			}
			s.numbered = len(s.run.members)
		case e := <-s.line.Inbox:
			s.receive(e)
		case <-timer.C:
			s.tick()
			timer.Reset(s.network.Pace().Interval(1))
		}
	}
}

func (s *starter) answer(helper remote.ID, m remote.Message) {
	s.line.Send(s.line.ID.Helper(helper), m)
}

func (s *starter) tick() {
	if time.Since(s.called) >= s.network.Pace().Heartbeat {
		s.called = time.Now()
		s.line.Send(remote.Calls, &s.call)
		s.publish()
	}
	lagging := int64(math.MinInt64)
	for _, h := range s.seats {
		if time.Since(h.heard) > s.network.Pace().Lease {
			s.unseat(h, Retired, "has fallen silent")
		} else {
			lagging = max(lagging, h.cost)
		}
	}
	if len(s.seats) > 0 {
		s.tell(1, lagging, s.addOrders)
	}
}

func (s *starter) addOrders(news *remote.News, room bool) {
	if news.Helpers = len(s.seats); !room {
		return
	}
	n := min(len(s.unanswered), ordersAtOnce)
	s.run.tree.use(func(tree *split.Tree) {
		for _, worker := range s.unanswered[:n] {
			news.Orders = append(news.Orders, remote.Order{Worker: worker, Order: *tree.Order(worker)})
		}
	})
	s.unanswered = slices.Delete(s.unanswered, 0, n)
}

func (s *starter) receive(e remote.Envelope) {
	h := s.seats[e.From]
	if h != nil {
		h.heard = time.Now()
		h.report.SentBytes += int64(e.Bytes)
	}
	switch m := e.Message.(type) {
	case nil:
		s.run.log("cluster   %v", e.Err)
	case *remote.Fetch:
		if m.Offset < len(s.job) {
			s.answer(e.From, &remote.Chunk{Offset: m.Offset, Data: s.job[m.Offset:min(m.Offset+chunkBytes, len(s.job))]})
		}
	case *remote.Offer:
		s.consider(e.From, m)
	case *remote.News:
		if h != nil {
			s.take(h, m)
		} else {
			s.turnAway(e.From, m)
		}
	case *remote.Leave:
		if m.Refusal != "" {
			s.noteRefusal(m.Machine, m.Refusal)
		}
		if h != nil {
			s.unseat(h, Retired, "has left")
		}
	}
}

// consider seats a helper, or tells it again what it was told. Until this machine is ready it says nothing.
func (s *starter) consider(id remote.ID, offer *remote.Offer) {
	var refusal string
	switch {
	case s.fingerprint == "":
		return
	case s.seats[id] != nil:
	case s.former(id) != nil:
		s.answer(id, new(remote.Dismissal))
		return
	case offer.Build != s.call.Build:
		refusal = otherBuild(offer.Build, s.call.Build)
	case offer.Fingerprint != s.fingerprint:
		refusal = fmt.Sprintf("its presolved model (%s) differs from the starter's (%s)", offer.Fingerprint, s.fingerprint)
	case len(s.seats) == remote.MaxHelpers:
		refusal = fmt.Sprintf("a solve takes at most %d helpers", remote.MaxHelpers)
	default:
		s.seat(id, offer)
	}
	if refusal != "" {
		s.noteRefusal(offer.Machine, refusal)
		s.answer(id, &remote.Dismissal{Refusal: refusal})
		return
	}
	s.answer(id, &remote.Seat{Workers: s.seats[id].hand.workers})
}

func otherBuild(helper, starter string) string {
	return fmt.Sprintf("its build (%s) differs from the starter's (%s)", helper, starter)
}

func (s *starter) noteRefusal(machine, why string) {
	if warning := fmt.Sprintf("helper %s is refused: %s", machine, why); s.run.warnOnce(warning) {
		s.run.log("%s", warning)
	}
}

func (s *starter) seat(id remote.ID, offer *remote.Offer) {
	h := &seat{peer: newPeer("helper " + offer.Machine), id: id, hand: s.deal(offer.Threads)}
	h.report = Helper{Machine: offer.Machine, Threads: offer.Threads, Strategies: h.hand.strategies, State: Running}
	s.seats[id], s.all = h, append(s.all, h)
	s.publish()
	s.run.log("cluster   %s has joined, with %d threads", h.name, offer.Threads)
}

// unseat takes back a helper's workers and its leaves of the tree. All that it has said still holds.
func (s *starter) unseat(h *seat, state State, how string) {
	delete(s.seats, h.id)
	h.report.State = state
	s.run.crossing.loans.giveBack(h.hand.borrowed)
	s.unanswered = slices.DeleteFunc(s.unanswered, h.hand.has)
	s.run.tree.use(func(tree *split.Tree) {
		for _, w := range h.hand.workers {
			tree.Leave(w.Number)
		}
	})
	s.publish()
	s.run.log("cluster   %s %s", h.name, how)
}

func (s *starter) take(h *seat, news *remote.News) {
	if slices.ContainsFunc(news.Reports, func(r remote.Report) bool { return !h.hand.has(r.Worker) }) {
		s.expel(h, errors.New("it spoke for a worker that is not its own"))
		return
	}
	if h.ordinal == 0 {
		s.toldAt = time.Time{} // it has just begun to listen, and needs the incumbent at once
	}
	usable, err := s.hear(&h.peer, news)
	if err != nil {
		s.expel(h, err)
		return
	}
	if h.counters.SetValues(news.Counters); !usable {
		return
	}
	s.run.tree.use(func(tree *split.Tree) {
		for _, r := range news.Reports {
			if tree.Report(r.Worker, r.Report); !slices.Contains(s.unanswered, r.Worker) {
				s.unanswered = append(s.unanswered, r.Worker)
			}
		}
	})
	if news.Exhausted {
		h.report.State = Exhausted
		s.run.exhausted(h.name)
	}
}

// turnAway answers a helper that has lost its seat, and may ask for another. But what it
// says of a failure still counts.
func (s *starter) turnAway(id remote.ID, news *remote.News) {
	switch h := s.former(id); {
	case h == nil || news.Fault == "" && h.report.State != Failed:
		s.answer(id, new(remote.Dismissal))
	case h.report.State == Failed:
		s.answer(id, &remote.Dismissal{Refusal: "it has failed"})
	default:
		s.take(h, news)
	}
}

func (s *starter) former(id remote.ID) *seat {
	if i := slices.IndexFunc(s.all, func(h *seat) bool { return h.id == id }); i >= 0 {
		return s.all[i]
	}
	return nil
}

// expel treats a broken helper as a worker that has failed.
func (s *starter) expel(h *seat, cause error) {
	s.run.tainted.Store(true)
	s.run.record(func(l *ledger) { l.faults = append(l.faults, fmt.Errorf("%s was dropped because %w", h.name, cause)) })
	if h.report.State = Failed; s.seats[h.id] != nil {
		s.unseat(h, Failed, "has failed")
	}
	s.answer(h.id, &remote.Dismissal{Refusal: remote.Printable(cause.Error())})
}

func (s *starter) disband() {
	for _, h := range s.seats {
		if h.report.State == Running {
			h.report.State = Stopped
		}
	}
	s.publish()
	if err := s.network.Trouble(); err != nil {
		s.run.warnOnce(err.Error())
	}
}

// publish brings the reports on the helpers up to date.
func (s *starter) publish() {
	var helpers []Helper
	for _, h := range s.all {
		h.report.Solutions, h.report.Stats = h.solutions, core.Stats(stats.Wrap(&h.counters))
		helpers = append(helpers, h.report)
	}
	s.run.crossing.helpers.Store(&helpers)
}
