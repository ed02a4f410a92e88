package worker

import (
	"slices"
	"sync"

	"example.com/portfolio/internal/options"
	"example.com/portfolio/internal/remote"
	"example.com/portfolio/internal/split"
	"example.com/portfolio/strategies"
)

// hand is the workers that a helper was dealt. Their numbers follow each other.
type hand struct {
	workers    []remote.Worker
	strategies []strategies.Strategy
	fresh      int       // the first so many are not the starter's
	borrowed   []*member // the starter's members for which the rest stand
}

func (h *hand) has(worker int) bool {
	return h.workers[0].Number <= worker && worker < h.workers[0].Number+len(h.workers)
}

// deal makes the cluster's workers those of one machine with all its threads. A helper gets
// what that portfolio has beyond the workers so far, and a fair share of those that take turns here.
func (s *starter) deal(threads int) (h hand) {
	r, total := s.run, s.run.opts.Threads+threads
	for _, other := range s.seats {
		total += other.report.Threads
	}
	h.strategies = s.lacking(total, threads)
	h.borrowed = s.borrow(h.strategies, threads)
	// With a helper before it that has taken more than its share, it reaches further down the list.
	for wanted := threads - len(h.borrowed); len(h.strategies) < wanted; {
		total += wanted - len(h.strategies)
		h.strategies = s.lacking(total, wanted)
	}
	h.fresh = len(h.strategies)
	for _, w := range h.borrowed {
		h.strategies = append(h.strategies, w.report.Load().Strategy)
	}
	for _, strategy := range h.strategies {
		h.workers = append(h.workers, remote.Worker{Number: s.numbered, Strategy: strategy.String()})
		s.numbered++
	}
	r.crossing.loans.lend(h.borrowed)
	return h
}

// lacking returns the first few workers of the portfolio for so many threads that no machine has.
func (s *starter) lacking(threads, most int) (list []strategies.Strategy) {
	r, held := s.run, map[string]int{}
	for _, w := range r.members {
		held[w.report.Load().Strategy.String()]++
	}
	for _, other := range s.seats {
		for _, w := range other.hand.workers[:other.hand.fresh] {
			held[w.Strategy]++
		}
	}
	all := r.opts.Strategies
	if len(all) == 0 {
		all = strategies.Default(r.shape, threads, r.opts.Free)
	}
	for i := 0; i < max(len(all), threads) && len(list) < most; i++ {
		strategy := all[i%len(all)]
		if held[strategy.String()]--; held[strategy.String()] < 0 {
			list = append(list, strategy)
		}
	}
	return list
}

// borrow chooses members for a helper that has the given workers, for as long as that evens out the
// load on the threads. The starter keeps a member for each of its own, and one that can finish a proof.
func (s *starter) borrow(has []strategies.Strategy, threads int) (borrowed []*member) {
	r := s.run
	var here, there int
	for _, strategy := range has {
		there += demand(r.optionsOf(strategy))
	}
	home := slices.DeleteFunc(slices.Clone(r.members), func(w *member) bool {
		state := w.report.Load().State
		return state != Unused && state != Running || r.crossing.loans.isLent(w)
	})
	for _, w := range home {
		here += demand(w.opts)
	}
	for _, w := range home {
		moved := demand(w.opts)
		evens := (there+moved)*r.cores < here*threads
		if len(home)-len(borrowed) > r.cores && !r.isIndispensable(w) && (evens || len(has)+len(borrowed) < threads) {
			borrowed, here, there = append(borrowed, w), here-moved, there+moved
		}
	}
	return borrowed
}

// demand estimates a worker's share of the turns. One with little patience soon has few.
func demand(opts options.Options) int {
	if opts.TurnPatience > 0 {
		return opts.TurnWeight
	}
	return 4 * opts.TurnWeight
}

// loans keeps members from their turns while a helper runs their strategies.
type loans struct {
	mutex  sync.Mutex
	lent   []*member
	parked []*member // out of the queue: lent, or given back since
}

func (l *loans) lend(members []*member) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.lent = append(l.lent, members...)
}

func (l *loans) giveBack(members []*member) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.lent = slices.DeleteFunc(l.lent, func(w *member) bool { return slices.Contains(members, w) })
}

func (l *loans) isLent(w *member) bool {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return slices.Contains(l.lent, w)
}

// next takes the member whose turn it is out of the queue, or returns nil. One that is lent gets
// a turn only when it has come back, or if the thread would have nothing else to do.
func (r *run) next(queue *scheduler) *member {
	hasIncumbent := r.board.Incumbent() != nil
	if r.crossing == nil {
		return queue.next(hasIncumbent)
	}
	l := &r.crossing.loans
	l.mutex.Lock()
	defer l.mutex.Unlock()
	back := slices.IndexFunc(l.parked, func(w *member) bool { return !slices.Contains(l.lent, w) })
	for back < 0 {
		w := queue.next(hasIncumbent)
		switch {
		case w == nil && len(l.parked) > 0:
			back = 0
		case w == nil || !slices.Contains(l.lent, w):
			return w
		default:
			l.parked = append(l.parked, w)
			r.tree.use(func(tree *split.Tree) { tree.Leave(w.index) })
		}
	}
	w := l.parked[back]
	l.parked = slices.Delete(l.parked, back, back+1)
	return w
}
