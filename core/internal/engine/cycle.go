package engine

import (
	"slices"

	"example.com/portfolio/core/internal/arith"
)

// cycleFinder ends propagation that goes round in circles. With x < y < x the
// bounds rise by one per event, which takes as long as the domains are wide.
// Adding up the inequalities along the circle gives the conflict in one step.
// What is not a simple circle is left to a [creep].
type cycleFinder struct {
	since Time // when this round of propagation began
	alarm Time // when to look for a cycle next
	// credit is the ticks that creeping has wasted, and that an elimination may spend.
	credit int64
	// Each study that finds no leap doubles the creeping that must go by before the next.
	waited, patience int64

	sum, step Inequality
}

const (
	firstAlarm   = 128     // events in one round
	creepingAt   = 6       // events on one variable in one round
	cycleStarts  = 4       // where the walk begins decides how the sums round
	mostPatience = 1 << 17 // events
	cycleSteps   = 4096    // the longest circle
)

func (c *cycleFinder) arm(now Time) { c.since, c.alarm = now, now+firstAlarm }

// cutCycle reports false if it finds a conflict.
func (s *Store) cutCycle() bool {
	c := &s.cycle
	c.alarm = s.Now() + (s.Now()-c.since)/2
	if s.Tracer != nil {
		return true // a proof could not repeat the leap
	}
	starts := 0
	for t := s.Now() - 1; t >= max(c.since, s.Now()-firstAlarm) && starts < cycleStarts; t-- {
		if s.risesSince(t, creepingAt) {
			starts++
			if s.sumCycle(t) {
				s.Counters.Cycles++
				return s.pushSum()
			}
		}
	}
	return starts == 0 || s.cutCreep()
}

// cutCreep is for the creeping that no simple circle explains. It reports false if it finds a conflict.
func (s *Store) cutCreep() bool {
	c := &s.cycle
	events := int64(s.Now()-c.since) / 2
	if c.credit, c.waited = c.credit+16*events, c.waited+events; c.waited < c.patience {
		return true
	}
	for t := s.Now() - 1; t >= max(c.since, s.Now()-firstAlarm); t-- {
		if !s.hasFarToGo(t) {
			continue
		}
		bounds, conditions := s.leap(t)
		if c.waited = 0; bounds == nil {
			c.patience = min(2*c.patience+firstAlarm, mostPatience)
			break
		}
		c.patience /= 4
		s.Counters.Cycles++
		why := s.Because(0, conditions...)
		if Checked {
			for _, a := range bounds {
				s.Analysis().checkImplication(conditions, a)
			}
		}
		if slices.ContainsFunc(bounds, func(a Atom) bool { return a.Min > s.RootMax(a.Var) }) {
			return s.Fail(why)
		}
		return !slices.ContainsFunc(bounds, func(a Atom) bool { return !s.Push(a, why) })
	}
	return true
}

// risesSince reports whether event t is at least the n-th on its variable in this round.
func (s *Store) risesSince(t Time, n int) bool {
	for ; n > 0 && t >= s.cycle.since; n-- {
		t = s.trail[t].previous
	}
	return n == 0
}

// sumCycle adds up the reasons of event t and of the latest events that fed it,
// and reports whether the sum is violated or bounds one variable by a leap.
func (s *Store) sumCycle(t Time) bool {
	c := &s.cycle
	origin := s.trail[t].Var
	leap := arith.SatMul(s.trail[t].Min-s.trail[t].Old, 8)
	c.sum.Reset()
	c.sum.Add(1, origin)
	c.sum.Add(1, origin.Neg())
	for next, steps := 0, 0; next >= 0 && steps < cycleSteps; steps++ {
		e := &s.trail[t]
		if !s.Analysis().ExplainLinear(&c.step, e.Atom(), e.Reason, t) || len(c.step.Indicators) > 0 || c.step.Guarded ||
			!s.freezeSettled(&c.step, e.Var.Neg(), t) || !c.sum.cancel(next, &c.step) {
			return false
		}
		switch terms := c.sum.Terms; len(terms) {
		case 0:
			return c.sum.Bound < 0
		case 1:
			return arith.FloorDiv(c.sum.Bound, terms[0].Coef) < arith.SatAdd(s.Max(terms[0].Var), -leap)
		}
		before := t
		next, t = -1, c.since-1
		for i, term := range c.sum.Terms {
			last := s.slots[term.Var].last
			for last >= before {
				last = s.trail[last].previous
			}
			if last > t && term.Var != origin.Neg() {
				next, t = i, last
			}
		}
	}
	return false
}

// freezeSettled turns the terms that are not creeping into conditions. That keeps
// the sum short, and lets the common divisor of the other terms show.
func (s *Store) freezeSettled(q *Inequality, pushed Var, at Time) bool {
	kept := q.Terms[:0]
	for _, t := range q.Terms {
		if t.Var == pushed || s.risesSince(s.slots[t.Var].last, 3) {
			kept = append(kept, t)
			continue
		}
		least := s.MinAt(t.Var, at)
		var ok bool
		if q.Bound, ok = arith.MulAdd(-t.Coef, least, q.Bound); !ok {
			return false
		}
		q.When(Atom{t.Var, least})
	}
	q.Terms = kept
	return !slices.ContainsFunc(q.If, func(a Atom) bool { return !s.Holds(a) })
}

// cancel adds the multiple of r that removes term i of q, and divides by the
// common divisor. It reports false on overflow, or if r cannot remove the term.
func (q *Inequality) cancel(i int, r *Inequality) bool {
	gone := q.Terms[i]
	j := slices.IndexFunc(r.Terms, func(t Term) bool { return t.Var == gone.Var.Neg() })
	if j < 0 {
		return false
	}
	common := arith.GCD(gone.Coef, r.Terms[j].Coef)
	ours, theirs := r.Terms[j].Coef/common, gone.Coef/common
	fits := true
	check := func(v int64, ok bool) int64 {
		fits = fits && ok
		return v
	}
	q.Terms = slices.Delete(q.Terms, i, i+1)
	for k := range q.Terms {
		q.Terms[k].Coef = check(arith.Mul(q.Terms[k].Coef, ours))
	}
	q.Bound = check(arith.MulAdd(r.Bound, theirs, check(arith.Mul(q.Bound, ours))))
	q.When(r.If...)
	for k, t := range r.Terms {
		if k == j {
			continue
		}
		coef := check(arith.Mul(t.Coef, theirs))
		if same := slices.IndexFunc(q.Terms, func(u Term) bool { return u.Var.Abs() == t.Var.Abs() }); same >= 0 {
			had := q.Terms[same]
			if had.Var != t.Var {
				had.Coef = -had.Coef
			}
			coef = check(arith.Add(coef, had.Coef))
			q.Terms = slices.Delete(q.Terms, same, same+1)
		}
		q.Add(coef, t.Var)
	}
	var divisor int64
	for _, t := range q.Terms {
		divisor = arith.GCD(divisor, t.Coef)
	}
	if fits && divisor > 1 {
		for k := range q.Terms {
			q.Terms[k].Coef /= divisor
		}
		q.Bound = arith.FloorDiv(q.Bound, divisor)
	}
	return fits
}

// pushSum acts on a sum of at most one term.
func (s *Store) pushSum() bool {
	sum := &s.cycle.sum
	why := s.Because(0, sum.If...)
	if len(sum.Terms) == 0 {
		return s.Fail(why)
	}
	t := sum.Terms[0]
	return s.Lower(t.Var, max(arith.FloorDiv(sum.Bound, t.Coef), -MaxValue-1), why)
}
