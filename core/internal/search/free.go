package search

import (
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/options"
)

// freeSearch branches on the Booleans, bounds and values of recent conflicts, and
// on the remaining variables in order. It steers each towards its value in the
// best solution, else on the longest trail, else the one that it had last.
type freeSearch struct {
	*solver
	activityOrder
	saved, deepest phases
	depth          int // of the trail that deepest follows
	variables      []engine.Var
	firstOpen      engine.Cell   // in variables
	reason         []engine.Atom // scratch
	crawl          crawlGuard
	// active says that weights and phases are kept. Under the model's search that
	// starts only once a decision made here has led to a conflict.
	active  bool
	decided bool // the last decision was made here
}

func (f *freeSearch) init(s *solver, seed uint64) {
	*f = freeSearch{solver: s, variables: s.continuous.others(s.program.Variables), firstOpen: s.store.Loader().NewCell(0)}
	f.bumpBy, f.crawl.halved = 1, map[engine.Var]bool{}
	f.active = s.opts.Branching != options.ModelBranching
	f.saved = firstPhases(s.program, s.store)
	f.crawl.halvesAll = s.opts.BranchOn == options.OnHalves
	if f.active {
		f.diversify()
	}
	if seed != 0 && f.active {
		// A little noise makes workers that differ only in their seeds part ways.
		for range min(len(f.variables), 64) {
			f.bump(itemOf(f.variables[s.rng.IntN(len(f.variables))]), s.rng.Float64()/1e3)
		}
	}
}

// next returns the decision, or false if every variable is fixed.
func (f *freeSearch) next() (engine.Atom, bool) {
	s := f.store
	f.decided, f.crawl.tried = true, engine.One
	for _, b := range f.hooks.branchers {
		if decision, ok := b.Branch(); ok && !f.continuous.has(decision.Var) {
			return decision, true
		}
	}
	if n := f.opts.RandomDecisions; n > 0 && f.rng.IntN(1000) < n {
		if x := f.variables[f.rng.IntN(len(f.variables))]; !s.Fixed(x) {
			return f.towardsTarget(x), true
		}
	}
	if x, ok := f.mostActive(); ok && s.Kind(x) == engine.Integer {
		return f.towardsTarget(x), true
	} else if ok {
		return f.preferredSide(engine.Lit(x)), true
	}
	first := int(s.Get(f.firstOpen))
	for first < len(f.variables) && s.Fixed(f.variables[first]) {
		first++
	}
	s.Spend((first - int(s.Get(f.firstOpen))) >> 2)
	s.Set(f.firstOpen, int64(first))
	if first == len(f.variables) {
		return engine.Never, false
	}
	return f.towardsTarget(f.variables[first]), true
}

// mostActive returns the first open integer or literal of the heap, and sets aside those before it.
func (f *freeSearch) mostActive() (engine.Var, bool) {
	for s := f.store; len(f.heap) > 0; {
		x := f.heap[0].item.variable()
		var fixedAt engine.Level
		switch kind := s.Kind(x); {
		case kind == engine.Unused:
		case kind == engine.Integer && !s.Fixed(x), kind != engine.Integer && s.IsOpen(engine.Lit(x)):
			return x, true
		case kind == engine.Integer:
			fixedAt = s.Analysis().Event(max(s.TimeOf(s.Lowest(x)), s.TimeOf(s.Highest(x)))).Level
		case s.IsTrue(engine.Lit(x)):
			fixedAt = s.LevelOf(engine.Lit(x))
		default:
			fixedAt = s.LevelOf(engine.Lit(x).Not())
		}
		s.Spend(6)
		f.setAside(fixedAt)
	}
	return 0, false
}

// reusableLevel returns the level up to which a restart would make the same decisions again
// (van der Tak, Ramos and Heule, "Reusing the assignment trail in CDCL solvers", 2011).
func (f *freeSearch) reusableLevel() engine.Level {
	s := f.store
	f.rewind(s.Level())
	next, open := f.mostActive()
	level, assumed := f.AssumedLevel()
	if !open || !assumed {
		return 0
	}
	for ; level < s.Level(); level++ {
		l, named := s.FindLiteral(s.Decision(level + 1))
		if s.Spend(4); !named || f.weight(itemOf(engine.Var(l))) <= f.weight(itemOf(next)) {
			break
		}
	}
	return level
}

// target returns the value that a declared variable should take.
func (f *freeSearch) target(x engine.Var) int64 {
	for _, b := range f.hooks.branchers {
		if v, ok := b.Target(x); ok && x != f.program.Cost.Var.Abs() {
			return v
		}
	}
	switch cost := f.program.Cost.Var; {
	case x == cost.Abs() && cost.IsNeg():
		return f.store.Max(x)
	case x == cost:
		return f.store.Min(x)
	case x < f.program.End && f.guide != nil && f.restarts.guided:
		return f.guide[itemOf(x)]
	case f.guide == nil && int(itemOf(x)) < len(f.deepest):
		return f.deepest[itemOf(x)]
	case int(itemOf(x)) < len(f.saved):
		return f.saved[itemOf(x)]
	}
	return 0
}

func (f *freeSearch) towardsTarget(x engine.Var) engine.Atom {
	if a, ok := f.takeTarget(x); ok {
		return a
	}
	return f.crawl.towards(f.store, x, f.target(x))
}

func (f *freeSearch) preferredSide(l engine.Lit) engine.Atom {
	s := f.store
	a := s.Atom(l)
	var holds bool
	if s.Kind(a.Var) == engine.ValueLiteral {
		x, v := s.ValueOf(l)
		// Once the target is gone, taking a value decides more than refusing one.
		target := f.target(x)
		holds = target == v || !s.Has(x, target)
	} else if taken, ok := f.takeTarget(a.Var.Abs()); ok {
		return taken
	} else {
		holds = f.target(a.Var) >= a.Min
	}
	if holds {
		return a
	}
	return a.Not()
}

// noteConflict bumps the atoms of a conflict, after its clause has named them.
func (f *freeSearch) noteConflict(nogood *engine.Nogood) {
	if f.active = f.active || f.decided; !f.active {
		return
	}
	if f.decided {
		f.crawl.noteConflict()
	}
	f.bumpAll(nogood.Atoms, 1)
	f.bumpAll(nogood.Resolved, 1)
	f.bumpReasons(nogood.Atoms[1:])
	f.decay(f.restarts.decay)
}

// bumpReasons gives half a bump to what pushed the atoms of a short nogood (Liang
// and others, "Learning rate based branching heuristic for SAT solvers", 2016).
func (f *freeSearch) bumpReasons(atoms []engine.Atom) {
	const longNogood, longReason = 49, 10
	if len(atoms) >= longNogood {
		return
	}
	s := f.store
	for _, a := range atoms {
		if !s.Holds(a) {
			continue // a learned row has jumped further back
		}
		if t := s.TimeOf(a); s.Analysis().Event(t).Reason.Cause() != engine.ByDecision {
			if f.reason = s.Analysis().Explain(f.reason[:0], a, t); len(f.reason) < longReason {
				f.bumpAll(f.reason, 0.5)
			}
		}
	}
}

func (f *freeSearch) bumpAll(atoms []engine.Atom, share float64) {
	s := f.store
	s.Spend(2 * len(atoms))
	for _, a := range atoms {
		if a.Var >= f.program.End && f.hooks.rowKeeper != nil && f.hooks.rowKeeper.IsAuxiliary(a.Var) || f.continuous.has(a.Var) {
			continue
		}
		if s.IsBool(a.Var) {
			f.bump(itemOf(a.Var), share)
		} else if l, named := s.FindLiteral(a); named {
			f.bump(itemOf(engine.Var(l)), share)
		}
	}
}
