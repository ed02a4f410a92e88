package llg

import (
	"math"
	"slices"

	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/engine"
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
)

// A conflict row of more mass than this is divided down to trimmedMass, so that
// the next sum has room.
const (
	heavyMass   = 1 << 36
	trimmedMass = 1 << 24
)

// analyse walks the trail backwards, and adds to the conflict row the explanation
// of each event that it reads, until the row pushes at an earlier level.
func (l *Learner) analyse() outcome {
	l.worstSlack, l.violation = 0, 0
	if result := l.explainConflict(); result != proceed {
		return result
	}
	c := &l.conflict
	l.violation = -c.slack
	for summed := false; ; {
		l.s.Spend(len(c.terms) + 4)
		x, m := c.latest()
		if m.event() == 0 {
			if c.slack < 0 {
				return asserting // a conflict at the root
			}
			return lostConflict
		}
		if summed {
			start := l.s.LevelEnd(l.levelOf(m) - 1)
			if before := l.slackAt(start); before < 0 || l.pushesAt(start, before) {
				return asserting
			}
		}
		// A level may have many decisions.
		if !m.isDefinition() && l.s.Event(m.event()).Reason.Cause() == engine.ByDecision {
			return metDecision
		}
		result := l.resolve(x, m)
		if result != proceed {
			return result
		}
		summed = c.slack < 0
	}
}

// latest returns the term that rose last.
func (r *row) latest() (x engine.Var, m moment) {
	for i := range r.terms {
		if t := &r.terms[i]; t.since > m {
			x, m = t.Var, t.since
		}
	}
	return x, m
}

// slackAt returns the slack of the conflict row just before event t.
func (l *Learner) slackAt(t engine.Time) int64 {
	c := &l.conflict
	slack := c.slack
	for i := range c.terms {
		if term := &c.terms[i]; term.since >= momentOf(t) {
			slack += term.Coef * (term.height - l.earlierHeight(term, momentOf(t)))
		}
	}
	return slack
}

// earlierHeight returns the height of t at m, which is no later than where the walk is.
func (l *Learner) earlierHeight(t *term, m moment) int64 {
	switch {
	case t.since < m:
		return t.height
	case t.height == 1:
		return 0
	}
	return t.Height(l.s.MinAt(t.Var, m.time()))
}

// pushesAt reports whether the conflict row, with the given slack, pushes just
// before event t.
func (l *Learner) pushesAt(t engine.Time, slack int64) bool {
	c := &l.conflict
	l.s.Spend(len(c.terms) >> 2)
	for i := range c.terms {
		term := &c.terms[i]
		if term.Coef*term.Width() <= slack {
			continue
		}
		room := term.Width() - l.earlierHeight(term, momentOf(t))
		if term.Coef*room > slack && term.Coef*(room-l.heightAt(term.Opposite(), t)) > slack {
			return true
		}
	}
	return false
}

// skip walks past the rise of x at m.
func (l *Learner) skip(x engine.Var, m moment) {
	c := &l.conflict
	for t := c.firstOn(x); t != nil; t = c.after(t) {
		if t.Var == x && t.since == m {
			had := t.height
			l.observe(t, m)
			c.slack += t.Coef * (had - t.height)
		}
	}
}

// resolve cancels the rise of x at m against its explanation.
func (l *Learner) resolve(x engine.Var, m moment) outcome {
	result := l.explainRise(x, m)
	if result == proceed {
		slack := l.reason.slack
		if limit := l.options.SlackLimit; limit >= 0 && slack > int64(limit) {
			l.skip(x, m)
			return proceed
		}
		l.worstSlack = max(l.worstSlack, slack)
		result = l.cancel(x, m)
	}
	if result != proceed && l.options.ReadClauses && !m.isDefinition() {
		result = l.cancelByClause(x, m)
	}
	if result != proceed {
		return result
	}
	c := &l.conflict
	if l.options.Shrink {
		c.saturate()
		if c.mass > heavyMass && c.greatest > 1 && c.slack < 0 {
			c.divide(min(c.mass/trimmedMass, c.greatest))
		}
	}
	l.check(c)
	switch {
	case c.slack < 0:
		return proceed
	case len(c.terms) == 0:
		return cancelledOut
	}
	return lostConflict
}

// cancel adds the multiple of the reason row that removes the rise of x at m. With
// ReadClauses, a failure leaves the conflict row in conflict.
func (l *Learner) cancel(x engine.Var, m moment) outcome {
	c, r := &l.conflict, &l.reason
	pivot := l.align(x, m)
	ours, theirs := c.coefficientOf(pivot), r.coefficientOf(pivot.Opposite())
	if ours == 0 {
		return proceed
	}
	if theirs == 0 {
		return lostConflict
	}
	// left is the slack of the reason once its push is made: what rounding gained.
	left := r.slack - theirs*l.unspent(pivot, m)
	if left > 0 && (l.options.Tighten || l.options.ReadClauses) &&
		arith.SatMul(ours, left) >= arith.SatMul(theirs, -c.slack) {
		if left >= theirs || !l.options.Tighten {
			return lostConflict
		}
		r.divide(theirs)
		l.check(r)
		l.s.Spend(len(r.terms))
		l.s.Counters.TightenedReasons++
		if theirs = r.coefficientOf(pivot.Opposite()); theirs == 0 {
			return lostConflict
		}
	}
	common := arith.GCD(ours, theirs)
	l.s.Spend(len(r.terms))
	if !c.combine(theirs/common, r, ours/common) {
		return overflowed
	}
	return proceed
}

// unspent returns how far the opposite of the pivot could still rise after the push at m.
func (l *Learner) unspent(pivot engine.Ramp, m moment) int64 {
	if pivot.Width() == 1 {
		return 0
	}
	return l.s.MaxAt(pivot.Var, m.event()) - l.s.Event(m.event()).Min
}

// align makes the two rows read the rise of x at m through one ramp and its
// opposite, and returns that ramp. It is the whole of x if both rows have just that.
// Otherwise both are weakened to one step, which is what adding the big-M rows of
// the step's definition comes to.
func (l *Learner) align(x engine.Var, m moment) engine.Ramp {
	c, r := &l.conflict, &l.reason
	var pivot engine.Ramp
	readers, reached := 0, int64(math.MinInt64)
	for t := c.firstOn(x); t != nil; t = c.after(t) {
		if t.Var == x && t.since == m {
			pivot, readers, reached = t.Ramp, readers+1, max(reached, t.Low+t.height)
		}
	}
	if l.s.IsBool(x) {
		return pivot
	}
	whole := readers == 1 && pivot.Width() > 1 && r.coefficientOf(pivot.Opposite()) > 0
	for t := r.firstOn(x); t != nil && whole; t = r.after(t) {
		whole = t.Var == x || t.Width() > 1 || t.Height(1-reached) == t.height
	}
	if whole {
		return pivot
	}
	l.focus(x, m, reached)
	opposite := term{Ramp: stepAt(x, reached).Opposite()}
	var coef int64
	for t := r.firstOn(x); t != nil; t = r.after(t) {
		if height := t.Height(1 - reached); t.Var != x && height > t.height {
			coef, t.Coef = coef+t.Coef*height, 0
		}
	}
	r.add(coef, &opposite)
	r.tidy()
	return stepAt(x, reached)
}

// focus weakens the terms of the conflict row that rose at m to the step [x ≥ v].
func (l *Learner) focus(x engine.Var, m moment, v int64) {
	c := &l.conflict
	step := term{Ramp: stepAt(x, v), since: m, height: 1}
	var coef int64
	for t := c.firstOn(x); t != nil; t = c.after(t) {
		if t.Var == x && t.since == m {
			coef, t.Coef = coef+t.Coef*t.Height(v), 0
		}
	}
	c.add(coef, &step)
	c.tidy()
	l.s.Spend(len(c.terms) >> 1)
}

// cancelByClause is cancel with the clausal explanation, which never loses the conflict.
func (l *Learner) cancelByClause(x engine.Var, m moment) outcome {
	c := &l.conflict
	reached := int64(math.MinInt64)
	for t := c.firstOn(x); t != nil; t = c.after(t) {
		if t.Var == x && t.since == m {
			reached = max(reached, t.Low+t.height)
		}
	}
	if reached == math.MinInt64 {
		return proceed // aligning the rows has cancelled it
	}
	if result := l.explainAsClause(engine.AtLeast(x, reached), m.event()); result != proceed {
		return result
	}
	l.s.Counters.ClausesRead++
	return l.cancel(x, m)
}

// assertingLevel returns the lowest level at which the conflict row pushes or is
// violated, and its slack there. Only a level that raised a term can be the first.
func (l *Learner) assertingLevel() (engine.Level, int64) {
	c := &l.conflict
	rises, slack := l.rises[:0], c.bound
	for _, t := range c.terms {
		for t.height > 0 {
			level, height := l.levelOf(t.since), t.height
			if level == 0 {
				slack -= t.Coef * height
				break
			}
			if t.height = 0; height > 1 {
				l.observe(&t, momentOf(l.s.LevelEnd(level-1)))
			}
			rises = append(rises, rise{level, t.Coef * (height - t.height)})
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

// check panics, in a checked build, if r excludes the witness.
func (l *Learner) check(r *row) {
	if engine.Checked {
		var q engine.Inequality
		if l.s.SetRamps(&q, r.appendRamps(nil), r.bound) {
			l.s.CheckInequality(&q)
		}
	}
}
