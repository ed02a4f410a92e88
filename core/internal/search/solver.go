package search

import (
	"math"
	"math/rand/v2"

	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/llg"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/options"
	"example.com/portfolio/internal/stats"
)

// solver is one search of a program.
type solver struct {
	program *program
	store   *engine.Store
	opts    options.Options
	link    exchange.Link
	rng     *rand.Rand

	method      method
	assumptions assumptions
	model       modelSearch
	free        freeSearch
	restarts    restarts
	reduction   reduction
	trade       trade
	rows        *llg.Learner // nil unless rows are learned

	best    *exchange.Solution // the incumbent by which the cost is bounded
	guide   []int64            // the solution that a free search steers towards, or nil
	outcome exchange.Outcome   // Paused until the search is over
	// unsettled is set by whatever makes the chores between decisions worth a look.
	unsettled bool
	// roams says that the method bounds the cost and restarts, and that the store
	// must admit every solution, however bad.
	roams bool
}

func newSolver(p *program, store *engine.Store, opts options.Options, seed uint64, link exchange.Link) *solver {
	s := &solver{program: p, store: store, opts: opts, link: link, rng: rand.New(rand.NewPCG(seed, 0)), unsettled: true}
	if store.Infeasible() {
		s.outcome = exchange.Exhausted
		return s
	}
	s.assumptions.next = store.NewCell(0)
	s.model.init(s)
	s.free.init(s, seed)
	s.restarts.init(s)
	s.reduction.init(opts)
	s.trade.init(s)
	if opts.LearnRows {
		s.rows = llg.New(store, opts.Linear, p.Cost.Var, p.End, link)
	}
	s.method = newMethod(s)
	return s
}

func (s *solver) Counters() *stats.Counters { return &s.store.Counters }

func (s *solver) Bytes() int64 {
	if s.rows != nil {
		return s.store.Bytes() + s.rows.Bytes()
	}
	return s.store.Bytes()
}

// Run propagates, learns and decides, until the ticks are spent or it has a solution.
func (s *solver) Run(ticks int64) exchange.Outcome {
	store := s.store
	deadline := store.Counters.Ticks + min(ticks, math.MaxInt64/2)
	s.unsettled = true
	for s.outcome == exchange.Paused && store.Counters.Ticks < deadline && !s.link.Stopped() {
		switch store.Propagate() {
		case engine.Failed:
			s.learnFromConflict()
		case engine.Fixpoint:
			if s.unsettled && s.doChores() || s.rows != nil && s.rows.AtFixpoint() {
				continue
			}
			if s.assume() || s.branch() {
				continue
			}
			if walker, ok := s.method.(*lns); ok && walker.visit() {
				continue
			}
			s.submit()
			return exchange.Paused
		}
	}
	return s.outcome
}

// doChores does what is due between decisions. It reports whether the store may
// have left its fixpoint, in which case it is called again.
func (s *solver) doChores() bool {
	if s.adoptIncumbent() || (!s.roams || s.best == nil) && s.restartIfDue() || !s.roams && s.importFromPeers() {
		return true
	}
	s.reduceIfDue()
	if s.store.Level() == 0 {
		s.reportBound()
	}
	s.unsettled = false
	if s.method.step() {
		s.unsettled = true
	}
	return s.unsettled
}

// branch makes one decision, or reports false if every variable is fixed.
func (s *solver) branch() bool {
	s.free.rewind(s.store.Level())
	var decision engine.Atom
	ok := false
	if s.restarts.followsModel {
		decision, ok = s.model.next()
	}
	if ok {
		tail := &s.restarts.tail
		s.free.decided, tail.level, tail.conflicts = false, s.store.Level()+1, 0
	} else {
		if decision, ok = s.free.next(); !ok {
			return false
		}
	}
	s.decide(decision)
	return true
}

func (s *solver) decide(a engine.Atom) {
	s.store.Decide(a)
	counters := &s.store.Counters
	counters.Nodes++
	counters.Ticks += 4
	counters.PeakDepth = max(counters.PeakDepth, int64(s.store.Level()))
}

// backtrack undoes the levels above the given one, and remembers their values.
func (s *solver) backtrack(level engine.Level) {
	if level < s.store.Level() {
		s.free.savePhases(level)
		s.store.Backtrack(level)
		s.restarts.tail.level = min(s.restarts.tail.level, level)
		s.unsettled = true
	}
}

// assert goes back to the root and makes a true there. It must hold in every
// solution that is still wanted, by this solver and by its peers.
func (s *solver) assert(a engine.Atom) {
	s.backtrack(0)
	s.store.Push(a, engine.Given)
	s.unsettled = true
}

// submit hands over the solution in the store. Nothing is learned from it before that.
func (s *solver) submit() {
	p := s.program
	found := &exchange.Solution{Values: p.Solution(s.store), Inner: p.innerValues(s.store), Cost: p.Cost.Min(s.store)}
	s.store.Spend(len(found.Values) + len(found.Inner))
	p.notePlanted(found)
	if s.rows != nil {
		s.rows.NoteSolution()
	}
	s.link.Submit(found)
	switch {
	case p.request.Enumerate:
		s.block()
	case p.Optimises():
		s.adopt(found, true)
	default:
		s.outcome = exchange.Retired
	}
}

func (p *program) innerValues(s *engine.Store) []int64 {
	inner := make([]int64, p.End/2)
	for i := range inner {
		inner[i] = s.Min(engine.Var(2 * i))
	}
	return inner
}

// valueIn returns the value of a variable of the program in a solution's Inner.
func valueIn(inner []int64, x engine.Var) int64 {
	if x.IsNeg() {
		return -inner[x>>1]
	}
	return inner[x>>1]
}

// adoptIncumbent takes over a peer's better solution, and reports whether there was one.
func (s *solver) adoptIncumbent() bool {
	if !s.program.Optimises() {
		return false
	}
	best := s.link.Incumbent()
	if best == nil || s.best != nil && best.Cost >= s.best.Cost {
		return false
	}
	s.adopt(best, false)
	return true
}

// adopt demands that the cost improve on a solution that has been handed over.
func (s *solver) adopt(best *exchange.Solution, own bool) {
	previous := s.best
	s.best = best
	if !s.roams {
		s.guide = best.Inner
		s.assert(s.program.Cost.AtMost(best.Cost - 1))
	}
	s.restarts.noteSolution(own)
	s.method.improved(previous, own)
}

// reportBound tells the peers the least cost that the root still allows.
func (s *solver) reportBound() {
	if least := s.program.Cost.Min(s.store); s.program.Optimises() && least > s.link.ProvenBound() {
		s.link.ProveBound(least)
	}
}
