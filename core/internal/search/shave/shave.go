// Package shave narrows the root by refuting the ends of domains.
package shave

import (
	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/search"
	"example.com/portfolio/internal/exchange"
)

// shaving assumes that a variable lies in a slice at one end of its domain, and searches
// briefly (Martin and Shmoys, "A new approach to computing optimal schedules for the
// job-shop scheduling problem", 1996). A refutation is a bound for all workers, and the
// next slice is twice as thick. The cost and the other variables each get half of the
// work. The cost's budget grows, so the search is complete.
type shaving struct {
	search.Passive
	search.Setting
	cost, variable attempt
	current        *attempt // or nil
	started        int64    // in ticks
	ends           int64    // in conflicts

	candidates []engine.Var // those left in this sweep, each for its lower end
}

// attempt is the shaving of the lower end of one variable.
type attempt struct {
	x         engine.Var
	thickness int64 // of the slice, less one
	budget    int64 // in conflicts
	ticks     int64
}

// New returns the method.
func New(s search.Setting) search.Method {
	budget := int64(s.Options.ProbeConflicts)
	return &shaving{
		Setting: s, cost: attempt{x: s.Program.Cost.Var, budget: budget},
		variable: attempt{x: engine.One, budget: budget/64 + 1},
	}
}

func (s *shaving) Step() bool {
	switch {
	case s.current == nil:
		s.begin()
	case s.Store.Counters.Failures >= s.ends:
		s.giveUp()
	default:
		return false
	}
	return true
}

// begin is called at the root.
func (s *shaving) begin() {
	store, a := s.Store, &s.cost
	if s.Options.ShaveVariables && s.variable.ticks < s.cost.ticks && s.findVariable() {
		a = &s.variable
	}
	a.thickness = min(a.thickness, store.Max(a.x)/2-store.Min(a.x)/2, max(store.Max(a.x)-store.Min(a.x)-1, 0))
	s.current, s.started, s.ends = a, store.Counters.Ticks, arith.SatAdd(store.Counters.Failures, a.budget)
	s.Assume(engine.AtMost(a.x, store.Min(a.x)+a.thickness))
}

// findVariable reports whether some variable is open. Each sweep has a greater budget.
func (s *shaving) findVariable() bool {
	a := &s.variable
	if len(s.candidates) == 0 && s.Store.Fixed(a.x) {
		s.listCandidates()
		a.budget += a.budget/2 + 1
	}
	for s.Store.Fixed(a.x) && len(s.candidates) > 0 {
		last := len(s.candidates) - 1
		a.x, s.candidates = s.candidates[last], s.candidates[:last]
		a.thickness = (s.Store.Max(a.x) - s.Store.Min(a.x)) / 16
	}
	return !s.Store.Fixed(a.x)
}

// listCandidates takes both ends of the integers and of the cost's terms or, in a
// model that has none, of the Booleans.
func (s *shaving) listCandidates() {
	add := func(x engine.Var) {
		if !s.Store.Fixed(x) && x.Abs() != s.cost.x.Abs() {
			s.candidates = append(s.candidates, x, x.Neg())
		}
	}
	for _, t := range s.Program.CostTerms {
		add(t.Expr.Var)
	}
	for _, x := range s.Program.Variables {
		if !s.Store.IsBool(x) {
			add(x)
		}
	}
	if len(s.candidates) == 0 {
		for _, x := range s.Program.Variables {
			add(x)
		}
	}
	s.Store.Spend(len(s.Program.Variables) + len(s.candidates))
	s.Random.Shuffle(len(s.candidates), func(i, j int) { s.candidates[i], s.candidates[j] = s.candidates[j], s.candidates[i] })
}

func (s *shaving) end() *attempt {
	a := s.current
	a.ticks += s.Store.Counters.Ticks - s.started + 1
	s.current = nil
	s.Assume()
	return a
}

func (s *shaving) giveUp() {
	a := s.end()
	switch {
	case a.thickness > 0:
		a.thickness /= 4 + s.Random.Int64N(4)
	case a == &s.variable:
		a.x = engine.One
	default:
		a.budget += a.budget/4 + 1
	}
}

func (s *shaving) Refuted(int) {
	s.Store.Counters.Shavings++
	a := s.end()
	a.thickness = arith.SatAdd(arith.SatMul(a.thickness, 2), 1)
}

// Improved gives up a slice that holds a solution.
func (s *shaving) Improved(_ *exchange.Solution, own bool) {
	if own && s.current != nil {
		s.giveUp()
	}
}
