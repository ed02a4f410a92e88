package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"example.com/portfolio/core"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/proof/trace"
	"example.com/portfolio/internal/split"
)

// table is a portfolio on one goroutine. It passes on nearly all that its solvers
// learn, at once or late, and switches between them at any tick.
type table struct {
	answer
	ctx      context.Context
	in       instance
	setup    setup
	rng      *rand.Rand
	best     *exchange.Solution
	pool     *exchange.Pool
	messages []exchange.Message
	parts    *split.Parts
	tree     *split.Tree
	fault    error
}

// seat is one solver's link to the table.
type seat struct {
	*table
	solver  exchange.Solver // nil until its first turn
	join    func() exchange.Solver
	delay   int // the turns that it lets pass first
	index   int
	read    int
	reports []exchange.Report // on their way to the tree
}

func interleave(ctx context.Context, in instance, s setup, planted []int64, work int64) (answer, error) {
	t := &table{answer: answer{bound: model.NoMin}, ctx: ctx, in: in, setup: s, rng: rand.New(rand.NewPCG(s.seed, 1))}
	request := exchange.Request{
		Options: s.edits.Options(), Enumerate: s.all && in.Goal == model.Satisfy,
		Solvers: len(s.strategies), Planted: planted, Proof: trace.From(ctx),
	}
	program, err := core.Compile(ctx, in.Model, request)
	if err != nil {
		return t.answer, err
	}
	t.parts, t.tree = split.NewParts(request.Solvers), split.NewTree(request.Solvers, request.Options.Tree)
	t.tree.Certifier, _ = program.(exchange.Certifier)
	var seats []*seat
	for i, opts := range s.workerOptions() {
		w := &seat{table: t, index: i}
		w.join = func() exchange.Solver { return program.NewSolver(opts, s.seed+uint64(i), w) }
		if i > 0 && t.rng.IntN(4) == 0 {
			w.delay = t.rng.IntN(oneOf(t.rng, 4, 32, 256))
		}
		seats = append(seats, w)
	}
	ended := t.play(slices.Clone(seats), request.Enumerate, work)
	for _, w := range seats {
		if w.solver != nil {
			t.counters.Merge(w.solver.Counters())
		}
	}
	if ended || t.bound != model.NoMin {
		conclusive, _ := program.Conclusive(t.best)
		if t.proved, t.clamped = ended && conclusive, ended && !conclusive; !conclusive {
			t.bound = model.NoMin
		} else if t.best != nil {
			t.bound = min(t.bound, t.best.Cost)
		}
	}
	return t.answer, t.fault
}

// play gives turns, and reports whether the search was completed.
func (t *table) play(seats []*seat, enumerates bool, work int64) bool {
	longest := oneOf[int64](t.rng, 10, 100, 1000, 10000)
	for len(seats) > 0 && !t.Stopped() {
		i := t.rng.IntN(len(seats))
		solver := seats[i].turn()
		if solver == nil {
			continue
		}
		before := solver.Counters().Ticks
		outcome := solver.Run(1 + t.rng.Int64N(longest))
		switch work -= max(solver.Counters().Ticks-before, 1); {
		case outcome == exchange.Exhausted, enumerates && t.parts.Done(), t.best != nil && t.bound >= t.best.Cost:
			return true
		case !enumerates && t.in.Goal == model.Satisfy && len(t.solutions) > 0:
			return false
		case work < 0:
			t.timedOut = true
			return false
		case outcome == exchange.Retired:
			seats = slices.Delete(seats, i, i+1)
		case t.rng.Int64N(100_000) < longest/10:
			solver.Shed()
		}
	}
	return false
}

// turn returns the seat's solver, or nil if that is to join later, as a worker
// beyond the threads does.
func (w *seat) turn() exchange.Solver {
	if w.delay > 0 {
		w.delay--
	} else if w.solver == nil {
		if w.solver = w.join(); len(w.messages) > 0 || len(w.solutions) > 0 {
			w.joiners++
		}
	}
	return w.solver
}

func (t *table) Stopped() bool { return t.fault != nil || t.ctx.Err() != nil }

func (t *table) Submit(s *exchange.Solution) {
	if err := s.Verify(t.in.Model); err != nil {
		t.fault = fmt.Errorf("a false solution: %w", err)
		return
	}
	if t.in.Goal != model.Satisfy {
		t.pool = t.pool.With(s)
	}
	if t.best == nil || s.Cost < t.best.Cost {
		if t.solutions = append(t.solutions, s.Values); t.in.Goal != model.Satisfy {
			t.best = s
		}
	}
}

func (t *table) Incumbent() *exchange.Solution { return t.best }

func (t *table) Pool() *exchange.Pool { return t.pool }

func (t *table) ProveBound(cost int64) { t.bound = max(t.bound, cost) }

func (t *table) ProvenBound() int64 { return t.bound }

func (w *seat) TakePart() (exchange.Cube, bool) { return w.parts.Take(w.index) }
func (t *table) GivePart(part exchange.Cube)    { t.parts.Give(part) }

// PartWanted also asks for parts that nobody needs yet, so that small models are divided.
func (t *table) PartWanted() bool { return t.parts.Wanted() || t.rng.IntN(8) == 0 }

func (w *seat) Report(r exchange.Report) { w.reports = append(w.reports, r) }

// Order lets reports reach the tree late.
func (w *seat) Order() *exchange.Order {
	if len(w.reports) == 0 || w.rng.IntN(4) == 0 {
		return nil
	}
	for _, r := range w.reports {
		w.tree.Report(w.index, r)
	}
	w.reports = nil
	return w.tree.Order(w.index)
}

func (t *table) Wants(q exchange.Quality) bool {
	share := t.setup.share
	barred := [...]bool{exchange.Bound: share.NoBounds, exchange.Clause: share.NoClauses, exchange.Row: share.NoRows}
	return len(t.setup.strategies) > 1 && !barred[q.Kind] && q.Size <= 64
}

func (w *seat) Export(m *exchange.Message) {
	w.messages = append(w.messages, exchange.Message{Quality: m.Quality, From: w.index, Words: slices.Clone(m.Words)})
}

func (w *seat) Import(m *exchange.Message) bool {
	for w.read < len(w.messages) && w.rng.IntN(16) > 0 {
		next := &w.messages[w.read]
		if w.read++; next.From != w.index {
			m.Quality, m.From, m.Words = next.Quality, next.From, append(m.Words[:0], next.Words...)
			return true
		}
	}
	return false
}
