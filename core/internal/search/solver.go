// Package search is the one search loop: it decides, learns from conflicts, restarts, and
// trades with its peers. What it aims at is up to a [Method], each of which is a package
// below this one, and an [Extension] may reason beside it.
package search

import (
	"math"
	"math/rand/v2"

	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/load"
	"example.com/portfolio/core/internal/tracing"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/options"
	"example.com/portfolio/internal/stats"
)

// solver is one search of a program.
type solver struct {
	program *load.Program
	store   *engine.Store
	opts    options.Options
	link    exchange.Link
	rng     *rand.Rand
	planted *Planted
	log     *tracing.Log // or nil

	continuous  continuous
	method      Method
	hooks       hooks
	assumptions assumptions
	preferences preferences
	model       modelSearch
	free        freeSearch
	restarts    restarts
	reduction   reduction
	trade       trade
	folding     folding

	incumbent *exchange.Solution // by which the cost is bounded
	guide     []int64            // the solution that a free search steers towards, or nil
	outcome   exchange.Outcome   // Paused until the search is over
	// unsettled is set by whatever makes the chores between decisions worth a look.
	unsettled bool
	// roams says that the method bounds the cost and restarts, and that the store
	// must admit every solution, however bad.
	roams bool
}

// Plan says what a solver is made of.
type Plan struct {
	Program *load.Program
	Store   *engine.Store // the program's own, or a clone
	Options options.Options
	Seed    uint64
	Link    exchange.Link
	Planted *Planted // or nil

	Extensions func(Setting) []Extension
	Method     func(Setting) Method
}

// New returns a solver.
func New(plan Plan) exchange.Solver {
	store, opts, seed := plan.Store, plan.Options, plan.Seed
	s := &solver{
		program: plan.Program, store: store, opts: opts, link: plan.Link, planted: plan.Planted,
		rng: rand.New(rand.NewPCG(seed, 0)), unsettled: true, log: tracing.Of(store.Analysis()),
	}
	store.Counters = stats.Counters{}
	if s.planted != nil {
		store.Analysis().SetWitness(s.planted.witness())
	}
	if store.Infeasible() {
		s.outcome = exchange.Exhausted
		return s
	}
	s.assumptions.next, s.preferences.next = store.Loader().NewCell(0), store.Loader().NewCell(0)
	completer, completes := s.link.(Completer)
	if completes {
		s.continuous = newContinuous(s.program, completer.Continuous())
	}
	s.model.init(s)
	s.free.init(s, seed)
	s.restarts.init(s)
	s.reduction.init(opts)
	s.trade.init(s)
	s.folding.init(s)
	setting := Setting{s.program, store, &s.opts, s.link, s.rng, s}
	s.hooks = newHooks(plan.Extensions(setting))
	if s.method = plan.Method(setting); completes {
		s.method = completer.Completing(setting, s.method, s.refute)
	}
	return s
}

func (s *solver) Counters() *stats.Counters { return &s.store.Counters }

func (s *solver) Bytes() int64 {
	total := s.store.Bytes()
	for _, e := range s.hooks.all {
		total += e.Bytes()
	}
	return total
}

// Run propagates, learns and decides, until the ticks are spent or it has a solution.
func (s *solver) Run(ticks int64) exchange.Outcome {
	store := s.store
	store.TurnEnd = store.Counters.Ticks + min(ticks, math.MaxInt64/2)
	s.unsettled = true
	if s.outcome == exchange.Waiting {
		s.outcome = exchange.Paused
	}
	for s.outcome == exchange.Paused && store.Counters.Ticks < store.TurnEnd && !s.link.Stopped() {
		switch store.Propagate() {
		case engine.Failed:
			s.learnFromConflict()
		case engine.Interrupted:
			s.hooks.interrupted()
		case engine.Fixpoint:
			if s.unsettled && s.doChores() || s.hooks.extend() {
				continue
			}
			if s.DecideAssumption() || s.decidePreference() || s.foldIfDue() || s.branch() || s.method.Takes() {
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
	if s.adoptIncumbent() || (!s.roams || s.incumbent == nil) && s.restartIfDue() || s.importFromPeers() {
		return true
	}
	s.reduceIfDue()
	if s.store.Level() == 0 {
		s.reportBound()
	}
	s.unsettled = false
	if s.method.Step() {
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
	s.folding.noteBranch(s.store)
	return true
}

func (s *solver) decide(a engine.Atom) {
	s.store.Decide(a)
	counters := &s.store.Counters
	counters.Nodes++
	counters.Ticks += 4
	counters.PeakDepth = max(counters.PeakDepth, int64(s.store.Level()))
}

func (s *solver) Backtrack(level engine.Level) {
	if level < s.store.Level() {
		s.free.savePhases(level)
		s.store.Backtrack(level)
		s.restarts.tail.level = min(s.restarts.tail.level, level)
		s.unsettled = true
	}
}

func (s *solver) Assert(a engine.Atom) {
	s.Backtrack(0)
	s.store.Push(a, engine.Given)
	s.unsettled = true
}

// submit hands over the solution in the store. Nothing is learned from it before that.
func (s *solver) submit() {
	p := s.program
	found := &exchange.Solution{Values: p.Solution(s.store), Inner: Values(p, s.store), Cost: p.Cost.Min(s.store)}
	s.store.Spend(len(found.Values) + len(found.Inner) + 4*p.Model.NumConstraints()) // the worker checks each
	s.planted.noteSolution(p, found)
	for _, hook := range s.hooks.onSolution {
		hook.NoteSolution()
	}
	if s.log != nil {
		s.log.Solution(found.Cost)
	}
	s.link.Submit(found)
	switch {
	case p.Optimises():
		s.adopt(found, true)
	case s.method.Exclude():
		s.unsettled = true
	default:
		s.outcome = exchange.Retired
	}
}

// Values returns the values of the program's variables, by Var/2, in a store where all is fixed.
func Values(p *load.Program, s *engine.Store) []int64 {
	inner := make([]int64, p.End/2)
	for i := range inner {
		inner[i] = s.Min(engine.Var(2 * i))
	}
	return inner
}

// ValueIn returns the value of a variable of the program in a solution's Inner.
func ValueIn(inner []int64, x engine.Var) int64 {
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
	if best == nil || s.incumbent != nil && best.Cost >= s.incumbent.Cost {
		return false
	}
	s.adopt(best, false)
	return true
}

// adopt demands that the cost improve on a solution that has been handed over.
func (s *solver) adopt(best *exchange.Solution, own bool) {
	previous := s.incumbent
	s.incumbent = best
	if !s.roams {
		s.guide = best.Inner
		s.Assert(s.program.Cost.AtMost(best.Cost - 1))
	}
	s.restarts.noteSolution(own)
	s.unsettled = true
	s.method.Improved(previous, own)
}

// reportBound tells the peers the least cost that the root still allows.
func (s *solver) reportBound() {
	if least := s.program.Cost.Min(s.store); s.program.Optimises() && least > s.link.ProvenBound() {
		s.link.ProveBound(least)
	}
}
