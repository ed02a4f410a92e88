package llg

import (
	"math"
	"slices"

	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/rows"
)

// outcome is how a step of the analysis ended.
type outcome uint8

const (
	proceed outcome = iota
	asserting
	lostConflict // to rounding, or to a weak explanation
	metClause
	cancelledOut
	overflowed
	metDecision
	tooDear
)

// A conflict row of more mass than this is divided down to trimmedMass, so that
// the next sum has room.
const (
	heavyMass   = 1 << 36
	trimmedMass = 1 << 24
)

// analyse walks the trail backwards, and adds to the conflict row the explanation
// of each event that it reads, until the row pushes at an earlier level. Going on
// to a unique implication point, as for a clause, takes 1.07 to 1.19 times the ticks.
func (l *Learner) analyse() outcome {
	l.worstSlack, l.violation = 0, 0
	l.conditions.clear()
	if result := l.explainConflict(); result != proceed {
		return result
	}
	l.assumePending()
	c, started := &l.conflict, l.s.Counters.Ticks
	l.violation = -c.Slack
	for summed := false; ; summed = c.Slack < 0 {
		l.s.Spend(len(c.Terms) + 4)
		if !l.pool.Affords(l.s.Counters.Ticks - started) {
			return tooDear
		}
		x, m := latest(c)
		for t := l.conditions.latest(); rows.MomentOf(t) > m; t = l.conditions.latest() {
			switch {
			case len(c.Terms) == 0:
				return cancelledOut
			case summed && l.asserts(rows.MomentOf(t)):
				return l.fold()
			case l.s.Event(t).Reason.Cause() == engine.ByDecision:
				return metDecision
			}
			l.conditions.resolveLatest(l.s)
		}
		if m.Event() == 0 {
			if c.Slack < 0 {
				return asserting // a conflict at the root
			}
			return lostConflict
		}
		if summed && l.asserts(m) {
			return l.fold()
		}
		// A level may have many decisions.
		if !m.IsDefinition() && l.s.Event(m.Event()).Reason.Cause() == engine.ByDecision {
			return metDecision
		}
		if result := l.resolve(x, m); result != proceed {
			return result
		}
	}
}

// asserts reports whether the conflict row, under its conditions, pushes or is violated
// before the level of m.
func (l *Learner) asserts(m rows.Moment) bool {
	start := l.s.LevelEnd(l.pool.LevelOf(m) - 1)
	open := l.conditions.since(l.s, start)
	if open > 1 {
		return false
	}
	before := l.slackAt(start)
	return before < 0 || open == 0 && l.pushesAt(start, before)
}

// fold writes the conditions into the conflict row.
func (l *Learner) fold() outcome {
	c := &l.conflict
	if l.options.Conditions && !slices.ContainsFunc(c.Terms, func(t rows.Term) bool { return t.Coef < c.Excess() }) {
		return cancelledOut // it is a clause, and seldom better than the one of the plain analysis
	}
	if l.conditions.latest() == 0 {
		return asserting
	}
	if !l.pool.Condition(c, l.conditions.minimised(l.s)) {
		return overflowed
	}
	l.pool.Check(c)
	return asserting
}

// assumePending adds the conditions of the explanation that has just been used.
func (l *Learner) assumePending() {
	for _, a := range l.pending {
		l.conditions.add(l.s, a)
	}
	l.pending = l.pending[:0]
}

// latest returns the term that rose last.
func latest(r *rows.Row) (x engine.Var, m rows.Moment) {
	for i := range r.Terms {
		if t := &r.Terms[i]; t.Since > m {
			x, m = t.Var, t.Since
		}
	}
	return x, m
}

// slackAt returns the slack of the conflict row just before event t.
func (l *Learner) slackAt(t engine.Time) int64 {
	c := &l.conflict
	slack := c.Slack
	for i := range c.Terms {
		if term := &c.Terms[i]; term.Since >= rows.MomentOf(t) {
			slack += term.Coef * (term.Reached - l.earlierHeight(term, rows.MomentOf(t)))
		}
	}
	return slack
}

// earlierHeight returns the height of t at m, which is no later than where the walk is.
func (l *Learner) earlierHeight(t *rows.Term, m rows.Moment) int64 {
	switch {
	case t.Since < m:
		return t.Reached
	case t.Reached == 1:
		return 0
	}
	return t.Height(l.s.MinAt(t.Var, m.Time()))
}

// pushesAt reports whether the conflict row, with the given slack, pushes just
// before event t.
func (l *Learner) pushesAt(t engine.Time, slack int64) bool {
	c := &l.conflict
	l.s.Spend(len(c.Terms) >> 2)
	for i := range c.Terms {
		term := &c.Terms[i]
		if term.Coef*term.Width() <= slack {
			continue
		}
		room := term.Width() - l.earlierHeight(term, rows.MomentOf(t))
		if term.Coef*room > slack && term.Coef*(room-l.pool.HeightAt(term.Opposite(), t)) > slack {
			return true
		}
	}
	return false
}

// skip walks past the rise of x at m.
func (l *Learner) skip(x engine.Var, m rows.Moment) {
	c := &l.conflict
	for t := c.FirstOn(x); t != nil; t = c.After(t) {
		if t.Var == x && t.Since == m {
			had := t.Reached
			l.pool.Observe(t, m)
			c.Slack += t.Coef * (had - t.Reached)
		}
	}
}

// resolve cancels the rise of x at m against its explanation.
func (l *Learner) resolve(x engine.Var, m rows.Moment) outcome {
	result := l.explainRise(x, m)
	if result == proceed {
		slack := l.reason.Slack
		if limit := l.options.SlackLimit; limit >= 0 && slack > int64(limit) {
			l.skip(x, m)
			return proceed
		}
		l.worstSlack = max(l.worstSlack, slack)
		if result = l.cancel(x, m); result == proceed {
			l.assumePending()
		}
	}
	if result != proceed && l.options.ReadClauses && !m.IsDefinition() {
		result = l.cancelByClause(x, m)
	}
	if result != proceed {
		return result
	}
	c := &l.conflict
	if l.options.Shrink {
		c.Saturate()
		if c.Mass > heavyMass && c.Greatest > 1 && c.Slack < 0 {
			c.Divide(min(c.Mass/trimmedMass, c.Greatest))
		}
	}
	l.check(c)
	switch {
	case c.Slack < 0:
		return proceed
	case len(c.Terms) == 0:
		return cancelledOut
	}
	return lostConflict
}

// cancel adds the multiple of the reason row that removes the rise of x at m. With
// ReadClauses, a failure leaves the conflict row in conflict.
func (l *Learner) cancel(x engine.Var, m rows.Moment) outcome {
	c, r := &l.conflict, &l.reason
	pivot := l.align(x, m)
	ours, theirs := c.CoefficientOf(pivot), r.CoefficientOf(pivot.Opposite())
	if ours == 0 {
		return proceed
	}
	if theirs == 0 {
		return lostConflict
	}
	// left is the slack of the reason once its push is made: what rounding gained.
	left := r.Slack - theirs*l.unspent(pivot, m)
	if left > 0 && (l.options.Tighten || l.options.ReadClauses) &&
		arith.SatMul(ours, left) >= arith.SatMul(theirs, -c.Slack) {
		if left >= theirs || !l.options.Tighten {
			return lostConflict
		}
		r.Divide(theirs)
		l.check(r)
		l.s.Spend(len(r.Terms))
		l.s.Counters.TightenedReasons++
		if theirs = r.CoefficientOf(pivot.Opposite()); theirs == 0 {
			return lostConflict
		}
	}
	common := arith.GCD(ours, theirs)
	l.s.Spend(len(r.Terms))
	if !c.Combine(theirs/common, r, ours/common) {
		return overflowed
	}
	return proceed
}

// unspent returns how far the opposite of the pivot could still rise after the push at m.
func (l *Learner) unspent(pivot engine.Ramp, m rows.Moment) int64 {
	if pivot.Width() == 1 {
		return 0
	}
	return l.s.MaxAt(pivot.Var, m.Event()) - l.s.Event(m.Event()).Min
}

// align makes the two rows read the rise of x at m through one ramp and its
// opposite, and returns that ramp. It is the whole of x if both rows have just that.
// Otherwise both are weakened to one step, which is what adding the big-M rows of
// the step's definition comes to.
func (l *Learner) align(x engine.Var, m rows.Moment) engine.Ramp {
	c, r := &l.conflict, &l.reason
	var pivot engine.Ramp
	readers, reached := 0, int64(math.MinInt64)
	for t := c.FirstOn(x); t != nil; t = c.After(t) {
		if t.Var == x && t.Since == m {
			pivot, readers, reached = t.Ramp, readers+1, max(reached, t.Low+t.Reached)
		}
	}
	if l.s.IsBool(x) {
		return pivot
	}
	whole := readers == 1 && pivot.Width() > 1 && r.CoefficientOf(pivot.Opposite()) > 0
	for t := r.FirstOn(x); t != nil && whole; t = r.After(t) {
		whole = t.Var == x || t.Width() > 1 || t.Height(1-reached) == t.Reached
	}
	if whole {
		return pivot
	}
	l.focus(x, m, reached)
	opposite := rows.Term{Ramp: rows.StepAt(x, reached).Opposite()}
	var coef int64
	for t := r.FirstOn(x); t != nil; t = r.After(t) {
		if height := t.Height(1 - reached); t.Var != x && height > t.Reached {
			coef, t.Coef = coef+t.Coef*height, 0
		}
	}
	r.Add(coef, &opposite)
	r.Tidy()
	return rows.StepAt(x, reached)
}

// focus weakens the terms of the conflict row that rose at m to the step [x ≥ v].
func (l *Learner) focus(x engine.Var, m rows.Moment, v int64) {
	c := &l.conflict
	step := rows.Term{Ramp: rows.StepAt(x, v), Since: m, Reached: 1}
	var coef int64
	for t := c.FirstOn(x); t != nil; t = c.After(t) {
		if t.Var == x && t.Since == m {
			coef, t.Coef = coef+t.Coef*t.Height(v), 0
		}
	}
	c.Add(coef, &step)
	c.Tidy()
	l.s.Spend(len(c.Terms) >> 1)
}

// cancelByClause is cancel with the clausal explanation, which never loses the conflict.
// Where that is long, the rise becomes a condition instead.
func (l *Learner) cancelByClause(x engine.Var, m rows.Moment) outcome {
	c := &l.conflict
	reached := int64(math.MinInt64)
	for t := c.FirstOn(x); t != nil; t = c.After(t) {
		if t.Var == x && t.Since == m {
			reached = max(reached, t.Low+t.Reached)
		}
	}
	if reached == math.MinInt64 {
		return proceed // aligning the rows has cancelled it
	}
	if want := engine.AtLeast(x, reached); l.options.Conditions && l.conditions.hasLongReason(l.s, want, m.Event()) {
		for t := c.FirstOn(x); t != nil; t = c.After(t) {
			if t.Var == x && t.Since == m {
				c.Bound, t.Coef = c.Bound-t.Coef*t.Reached, 0
			}
		}
		c.Tidy()
		l.conditions.add(l.s, want)
		return proceed
	}
	if result := l.explainAsClause(engine.AtLeast(x, reached), m.Event()); result != proceed {
		return result
	}
	l.s.Counters.ClausesRead++
	return l.cancel(x, m)
}

// assertingLevel returns the lowest level at which the conflict row pushes or is
// violated, and its slack there. Only a level that raised a term can be the first.
func (l *Learner) assertingLevel() (engine.Level, int64) {
	c := &l.conflict
	rises, slack := l.rises[:0], c.Bound
	for _, t := range c.Terms {
		for t.Reached > 0 {
			level, height := l.pool.LevelOf(t.Since), t.Reached
			if level == 0 {
				slack -= t.Coef * height
				break
			}
			if t.Reached = 0; height > 1 {
				l.pool.Observe(&t, rows.MomentOf(l.s.LevelEnd(level-1)))
			}
			rises = append(rises, rise{level, t.Coef * (height - t.Reached)})
		}
	}
	l.rises = rises
	slices.SortFunc(rises, func(a, b rise) int { return int(a.level - b.level) })
	l.s.Spend(4 * len(rises))
	var level engine.Level
	for len(rises) > 0 && slack >= 0 && !l.pushesAt(l.s.LevelEnd(level), slack) {
		for level = rises[0].level; len(rises) > 0 && rises[0].level == level; rises = rises[1:] {
			slack -= rises[0].by
		}
	}
	return level, slack
}

// rise is what one level added to a term.
type rise struct {
	level engine.Level
	by    int64
}

// check panics, in a checked build, if r excludes the witness under the conditions so far.
func (l *Learner) check(r *rows.Row) {
	if engine.Checked {
		l.pool.Check(r, slices.Concat(l.conditions.list(), l.pending)...)
	}
}
