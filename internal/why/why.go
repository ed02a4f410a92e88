// Package why finds a minimal set of a model's constraints that has no solution.
//
// It deletes constraints from a set that is known to conflict. If the rest still conflict,
// the set shrinks to their core; if not, what was deleted is needed. Threads try different
// deletions at once (Belov, Manthey and Marques-Silva, "Parallel MUS extraction", 2013).
// A constraint that a Boolean can switch off is assumed, so that one search learns for all
// the tests. The others are left out of a new model, many at a time and then fewer.
// A test that proves hard waits for the easier ones, and is then given to the whole portfolio.
package why

import (
	"cmp"
	"context"
	"fmt"
	"runtime/debug"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/options"
)

// Options says how to search.
type Options struct {
	Compile func(context.Context, *model.Model, exchange.Request) (exchange.Program, error)
	// Solve, if set, runs the portfolio on one thread for so many ticks, and returns those it took.
	Solve     func(ctx context.Context, m *model.Model, seed uint64, ticks int64) (Result, int64, error)
	Threads   int
	Seed      uint64
	Edits     options.Edits
	WorkLimit int64 // for each thread, or 0
	// Progress, if set, hears of each smaller set, one at a time.
	Progress func(Result)
}

// Result is what is known of the conflict.
type Result struct {
	// Verdict is that on the whole model. The rest is valid if it is Refuted.
	Verdict exchange.Verdict
	Names   []string
	Minimal bool
	// Caveat, if not empty, says why the conflict is not proved.
	Caveat string
}

// trial is an attempt to delete some groups, or with none the first test of them all.
type trial struct {
	groups   []group
	ctx      context.Context // ends when the trial is decided, or no longer matters
	end      func()
	threads  int
	attempts int
}

// question is a trial as it stood when a thread took it up.
type question struct {
	conflict, needed, subset []group
	attempt                  int
}

type search struct {
	*Problem
	Options

	mutex    sync.Mutex
	verdict  exchange.Verdict
	conflict []group // replaced, never changed
	needed   []group // likewise
	caveat   string
	trials   []*trial
}

// Find searches until the set is minimal, or ctx ends, which is not an error.
func Find(ctx context.Context, p *Problem, opts Options) (Result, error) {
	s := &search{Problem: p, Options: opts, conflict: make([]group, len(p.groups))}
	for g := range s.conflict {
		s.conflict[g] = group(g)
	}
	threads, running := errgroup.WithContext(ctx)
	s.propose(running, nil)
	for i := range opts.Threads {
		threads.Go(func() error { return s.work(running, newTester(p, &s.Options, i)) })
	}
	err := threads.Wait()
	if err == nil && s.caveat != "" && s.Solve != nil {
		// Constraints that have since been dropped may be all that made a variable unbounded.
		const ticks = 1e8
		m, _ := p.subset(s.conflict, nil)
		if alone, _, _ := s.Solve(ctx, m, s.Seed, ticks); alone.Verdict == exchange.Refuted {
			s.caveat = alone.Caveat
		}
	}
	return s.result(), err
}

func (s *search) result() Result {
	r := Result{Verdict: s.verdict, Caveat: s.caveat}
	if s.verdict == exchange.Refuted {
		for _, g := range s.conflict {
			r.Names = append(r.Names, s.groups[g].name)
		}
		r.Minimal = len(s.needed) == len(s.conflict)
	}
	return r
}

func (s *search) work(ctx context.Context, t *tester) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("internal error while looking for the conflict: %v\n%s", cause, debug.Stack())
		}
	}()
	for ctx.Err() == nil && !t.outOfWork() {
		tried, q := s.take()
		if tried == nil {
			break
		}
		found, err := t.test(tried.ctx, q)
		if err != nil && tried.ctx.Err() == nil {
			return err
		}
		s.settle(ctx, tried, found)
	}
	return nil
}

func (s *search) propose(ctx context.Context, groups []group) {
	t := &trial{groups: groups}
	t.ctx, t.end = context.WithCancel(ctx)
	s.trials = append(s.trials, t)
}

// take returns the first of the trials that the fewest threads are on, and have been, or nil if there is none.
func (s *search) take() (*trial, question) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if len(s.trials) == 0 {
		return nil, question{}
	}
	t := slices.MinFunc(s.trials, func(a, b *trial) int { return cmp.Or(a.threads-b.threads, a.attempts-b.attempts) })
	t.threads++
	t.attempts++
	subset := slices.DeleteFunc(slices.Clone(s.conflict), func(g group) bool { return includes(t.groups, []group{g}) })
	return t, question{s.conflict, s.needed, subset, t.attempts - 1}
}

func (s *search) settle(ctx context.Context, t *trial, found outcome) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	// A core that leans on a group which is gone by now is of no use, and the trial is run again.
	if t.threads--; t.ctx.Err() != nil || !includes(s.conflict, found.core) {
		t.attempts--
		return
	}
	// Deleting less leaves more to refute with.
	if found.verdict == exchange.Undecided && (len(t.groups) < 2 || t.attempts < 2) {
		return
	}
	t.end()
	first := s.verdict == exchange.Undecided
	if first {
		s.verdict = found.verdict
	}
	switch half := len(t.groups) / 2; {
	case found.verdict == exchange.Refuted:
		s.conflict, s.caveat = found.core, found.caveat
		s.replan(ctx, first, !found.narrowed)
	case half > 0:
		rest := s.trials
		s.trials = nil // the halves go first
		s.propose(ctx, t.groups[:half:half])
		s.propose(ctx, t.groups[half:])
		s.trials = append(s.trials, rest...)
	case !first:
		at, _ := slices.BinarySearch(s.needed, t.groups[0])
		s.needed = slices.Insert(slices.Clone(s.needed), at, t.groups[0])
	}
	s.trials = slices.DeleteFunc(s.trials, func(t *trial) bool { return t.ctx.Err() != nil })
}

// replan fits the trials to a smaller conflict. Where cores are to be had they drop
// many groups at once, and otherwise the trials must.
func (s *search) replan(ctx context.Context, first, noCores bool) {
	if first {
		inBulk := func(g group) bool { return noCores || s.groups[g].rigid }
		s.propose(ctx, slices.DeleteFunc(slices.Clone(s.conflict), func(g group) bool { return !inBulk(g) }))
		for _, g := range s.conflict {
			if !inBulk(g) {
				s.propose(ctx, []group{g})
			}
		}
	}
	for _, t := range s.trials {
		t.groups = slices.DeleteFunc(t.groups, func(g group) bool { return !includes(s.conflict, []group{g}) })
		if len(t.groups) == 0 {
			t.end()
		}
	}
	if s.Progress != nil {
		s.Progress(s.result())
	}
}
