package search

import (
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/load"
)

// phases has, by item, the value that a variable should be given first.
type phases []int64

func (p phases) set(x engine.Var, v int64) {
	if x.IsNeg() {
		v = -v
	}
	p[itemOf(x)] = v
}

// follow moves each phase into the bounds that the events give.
func (p phases) follow(events []engine.Event) {
	for i := range events {
		e := &events[i]
		if phase := &p[itemOf(e.Var)]; e.Var.IsNeg() {
			*phase = min(*phase, -e.Min)
		} else {
			*phase = max(*phase, e.Min)
		}
	}
}

// farValue is the magnitude past which a bound is no good first guess.
const farValue = 1 << 30

// firstPhases are the warm start's values, else the cheapest, else the least.
func firstPhases(p *load.Program, s *engine.Store) phases {
	first := make(phases, s.End()/2)
	for _, x := range p.Variables {
		if least := s.Min(x); least > -farValue {
			first.set(x, least)
		}
	}
	for _, t := range p.CostTerms {
		if x := t.Expr.Var; t.Coef > 0 {
			first.set(x, s.Min(x))
		} else {
			first.set(x, s.Max(x))
		}
	}
	for _, hint := range p.Hints {
		first.set(hint.Var, hint.Value)
	}
	return first
}

// cover gives a phase to the variables that the search has added.
func (p *phases) cover(s *engine.Store) {
	for len(*p) < int(s.End()/2) {
		*p = append(*p, 0)
	}
}

// savePhases remembers the values that are about to be undone.
func (f *freeSearch) savePhases(level engine.Level) {
	if f.active {
		f.saved.cover(f.store)
		f.saved.follow(f.store.EventsAbove(level))
	}
}

// noteDepth is called on a conflict. Until there is a solution, the longest trail
// without a conflict stands in for one (Biere and Fleury, "Chasing target phases", 2020).
func (f *freeSearch) noteDepth() {
	s := f.store
	if !f.active || !f.restarts.free || f.guide != nil || s.Level() < 2 {
		return
	}
	events := s.EventsAbove(0)
	if events = events[:len(events)-len(s.EventsAbove(s.Level()-1))]; len(events) > f.depth {
		f.saved.cover(s)
		f.depth, f.deepest = len(events), append(f.deepest[:0], f.saved...)
		f.deepest.follow(events)
		s.Spend(len(events)>>2 + len(f.saved)>>4)
	}
}
