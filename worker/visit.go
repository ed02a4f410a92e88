package worker

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"go.uber.org/atomic"

	"example.com/portfolio/core"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/remote"
	"example.com/portfolio/internal/stats"
	"example.com/portfolio/strategies"
)

// visit is a helper's part in one run. One goroutine talks to the starter, while another loads
// the model and searches it.
type visit struct {
	*helper
	reporter // which has a run once the search has begun
	id       remote.ID
	call     *remote.Call
	starter  peer
	helpers  int // in all

	job       []byte
	request   remote.Message // which is repeated until it is answered, or nil
	requested time.Time
	patience  time.Duration
	counted   time.Time

	// The other goroutine sends its fingerprint, gets its seat, sends its run, and ends.
	background sync.WaitGroup
	loaded     chan string
	seated     chan *remote.Seat
	begun      chan *run
	ended      chan error
	isOver     bool
}

// ending says how a visit has ended.
type ending struct {
	why       string
	refusal   string // for the starter
	mayReturn bool
}

func refuse(cause string) *ending { return &ending{why: "refused: " + cause, refusal: cause} }

func (h *helper) visit(ctx context.Context, id remote.ID, call *remote.Call) (end *ending) {
	v := &visit{
		helper: h, reporter: reporter{line: remote.Open(h.network), subject: id.Starter()}, id: id, call: call,
		starter: newPeer("the starter"), helpers: 1,
		loaded: make(chan string, 1), seated: make(chan *remote.Seat, 1), begun: make(chan *run, 1), ended: make(chan error, 1),
	}
	searchCtx, cancel := context.WithCancel(ctx)
	defer func() {
		cancel()
		v.line.Send(v.subject, &remote.Leave{Machine: h.machine, Refusal: end.refusal})
		v.line.Close()
		v.background.Wait()
	}()
	if call.Build != h.build {
		return refuse(otherBuild(h.build, call.Build))
	}
	v.line.Listen(id.Helper(v.line.ID))
	v.ask(new(remote.Fetch))
	timer := time.NewTimer(0)
	defer timer.Stop()
	for end == nil {
		select {
		case <-ctx.Done():
			v.tellStarter()
			end = &ending{why: "left, as this helper is stopping"}
		case e := <-h.calls.Inbox:
			end = v.overhear(e)
		case e := <-v.line.Inbox:
			end = v.receive(searchCtx, e)
		case fingerprint := <-v.loaded:
			v.ask(&remote.Offer{Machine: h.machine, Build: h.build, Fingerprint: fingerprint, Threads: h.opts.Threads})
		case v.run = <-v.begun:
			v.line.Listen(id.Helpers())
			v.tellStarter()
		case err := <-v.ended:
			end = v.noteEnd(ctx, err)
		case <-timer.C:
			end = v.tick()
			timer.Reset(h.network.Pace().Interval(v.helpers))
		}
	}
	return end
}

func (v *visit) ask(request remote.Message) {
	v.request, v.requested, v.patience = request, time.Now(), v.network.Pace().Interval(1)
	if _, isFetch := request.(*remote.Fetch); isFetch {
		v.patience = v.network.Pace().Heartbeat
	}
	v.line.Send(v.subject, request)
}

func (v *visit) tick() *ending {
	v.watchNetwork()
	if time.Since(v.starter.heard) > v.network.Pace().Lease {
		return &ending{why: "stopped, as the starter has fallen silent", mayReturn: true}
	}
	// The wait grows, so that a slow line is not filled with copies of one chunk.
	if v.request != nil && time.Since(v.requested) > v.patience {
		v.requested, v.patience = time.Now(), min(2*v.patience, v.network.Pace().Heartbeat*4)
		v.line.Send(v.subject, v.request)
	}
	v.tellStarter()
	// A run that is over stays until the starter has its solution, its proof or its failure.
	if r := v.run; v.isOver && costOf(r.best()) >= v.starter.cost && !r.hasConcluded() && !r.tainted.Load() {
		return &ending{why: "left: " + cmp.Or(strings.Join(r.result().Warnings, "; "), "its workers have finished")}
	}
	return nil
}

// overhear follows the calls, which show that the starter is alive even before it has news.
func (v *visit) overhear(e remote.Envelope) *ending {
	if e.From != v.id {
		return nil
	}
	if _, isEnd := e.Message.(*remote.End); isEnd {
		return &ending{why: "the solve has ended"}
	}
	v.starter.heard = time.Now()
	return nil
}

func (v *visit) receive(ctx context.Context, e remote.Envelope) *ending {
	if e.From != v.id {
		return nil
	}
	v.starter.heard = time.Now()
	switch m := e.Message.(type) {
	case *remote.Chunk:
		v.takeChunk(ctx, m)
	case *remote.Seat:
		if _, offers := v.request.(*remote.Offer); offers {
			v.request = nil
			v.seated <- m
			v.log("%s: helping, with %d workers", v.call.Machine, len(m.Workers))
		}
	case *remote.Dismissal:
		if m.Refusal != "" {
			return &ending{why: "refused: " + m.Refusal}
		}
		return &ending{why: "stopped, as the starter has not heard from this helper in time", mayReturn: true}
	case *remote.News:
		if v.run != nil {
			return v.take(m)
		}
	}
	return nil
}

func (v *visit) takeChunk(ctx context.Context, chunk *remote.Chunk) {
	if _, fetches := v.request.(*remote.Fetch); !fetches || chunk.Offset != len(v.job) {
		return
	}
	if v.job = append(v.job, chunk.Data...); len(v.job) < v.call.JobBytes {
		v.ask(&remote.Fetch{Offset: len(v.job)})
		return
	}
	packed := v.job
	v.job, v.request = nil, nil
	v.background.Go(func() { v.ended <- v.search(ctx, packed) })
}

func (v *visit) take(news *remote.News) *ending {
	usable, err := v.hear(&v.starter, news)
	if err != nil {
		return refuse("it cannot trust the starter: " + err.Error())
	}
	v.helpers = max(news.Helpers, 1)
	for c := v.run.crossing; usable && len(news.Orders) > 0; news.Orders = news.Orders[1:] {
		if i := slices.Index(c.numbers, news.Orders[0].Worker); i >= 0 {
			c.post.orders[i].Store(&news.Orders[0].Order)
		}
	}
	return nil
}

func (v *visit) tellStarter() {
	if v.run == nil {
		return
	}
	v.tell(v.helpers, v.starter.cost, func(news *remote.News, room bool) {
		if news.Exhausted = v.run.hasConcluded(); room {
			news.Reports = v.run.crossing.post.collect()
		}
		if time.Since(v.counted) > v.network.Pace().Heartbeat {
			total := v.run.result().Stats
			news.Counters, v.counted = stats.Open((*stats.Handle)(&total)).Values(), time.Now()
		}
	})
}

// noteEnd is called when the other goroutine has returned.
func (v *visit) noteEnd(ctx context.Context, err error) *ending {
	select {
	case v.run = <-v.begun:
		v.line.Listen(v.id.Helpers())
	default:
	}
	if ctx.Err() != nil {
		return nil
	}
	if v.run == nil {
		return refuse(remote.Printable(cmp.Or(err, errors.New("it has run out of memory")).Error()))
	}
	for _, fault := range v.run.result().Faults {
		v.log("internal error: %v", fault)
	}
	v.isOver, v.counted = true, time.Time{}
	v.tellStarter()
	return nil
}

// hasConcluded reports whether the search has found that nothing is left. Whether that is a proof is up to the starter.
func (r *referee) hasConcluded() (yes bool) {
	r.record(func(l *ledger) { yes = l.proved || l.doubt != "" })
	return yes
}

// search is the other goroutine.
func (v *visit) search(ctx context.Context, packed []byte) error {
	job, err := remote.Unpack(packed)
	if err != nil {
		return fmt.Errorf("the model cannot be read: %w", err)
	}
	opts := Options{
		Threads: v.opts.Threads, MemoryLimit: v.opts.MemoryLimit,
		Config: core.Config(job.Options), Free: job.Free, Seed: job.Seed, WorkLimit: job.WorkLimit,
	}
	if err := opts.Share.Set(job.Share); err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(ctx)
	r := newRun(wrap(job.Model), opts, cancel)
	r.crossing = &crossing{network: v.network, post: new(treePost), begin: func() { v.begun <- r }}
	_, err = r.complete(ctx, func(ctx context.Context, m *model.Model, request exchange.Request) (exchange.Program, error) {
		program, err := v.compile(ctx, m, request)
		if err != nil {
			return nil, err
		}
		return program, v.awaitSeat(ctx, r, program)
	})
	return err
}

// awaitSeat offers a program to the starter, and gives its run the workers that come back.
func (v *visit) awaitSeat(ctx context.Context, r *run, program exchange.Program) error {
	p, why := portable(program)
	if p == nil {
		return errors.New(why)
	}
	if fingerprint := p.Fingerprint(ctx); ctx.Err() == nil {
		v.loaded <- fingerprint
	}
	select {
	case <-ctx.Done():
		return ctx.Err()
	case seat := <-v.seated:
		if len(seat.Workers) < r.opts.Threads || len(seat.Workers) > MaxWorkers {
			return fmt.Errorf("it was given %d workers for %d threads", len(seat.Workers), r.opts.Threads)
		}
		for _, w := range seat.Workers {
			strategy, err := strategies.Parse(w.Strategy)
			if err != nil {
				return err
			}
			r.opts.Strategies, r.crossing.numbers = append(r.opts.Strategies, strategy), append(r.crossing.numbers, w.Number)
		}
		r.crossing.post.orders = make([]atomic.Pointer[exchange.Order], len(seat.Workers))
		return nil
	}
}
