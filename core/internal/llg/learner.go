// Package llg learns linear inequalities from conflicts, by the lazy linear
// generation of Baauw, Flippo and Demirović ("Conflict Analysis Based on
// Cutting-Planes for Constraint Programming", CP 2025) and by extensions of it.
// docs/method.md explains both.
//
// Every step of the analysis derives a valid row whatever the trail holds. The
// trail only chooses the steps, and says when to stop.
package llg

import (
	"math/bits"

	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/rows"
	"example.com/portfolio/internal/options"
)

// Learner decides what one store learns from each conflict.
type Learner struct {
	s       *engine.Analysis
	pool    *rows.Pool
	options options.Linear

	conflict, reason rows.Row
	conditions       conditions    // of the conflict row
	pending          []engine.Atom // those of the reason row
	worstSlack       int64         // of the explanations that this analysis met
	violation        int64         // of the row with which it began

	nogood     *engine.Nogood
	strength   strength
	found      bool // the conflict row is to be learned
	firstSlack int64

	given engine.Inequality
	rises []rise
}

// deeperJumpWorth is what a jump to the root earns, in conflicts of the plain search.
// A shorter one earns less in proportion.
const deeperJumpWorth = 20

// New returns a learner that keeps its rows in the pool of s.
func New(s *engine.Analysis, pool *rows.Pool, opts options.Linear) *Learner {
	l := &Learner{s: s, pool: pool, options: opts}
	pool.BeforeSweep = func() { l.strength.forgetDeleted(s) }
	return l
}

// Analyse looks for a row that explains the store's conflict, whose nogood is n.
// It returns the level to which the store must backtrack before Learn.
func (l *Learner) Analyse(n *engine.Nogood) engine.Level {
	counters := &l.s.Counters
	ticks, level := counters.Ticks, n.Backjump
	if l.nogood = n; l.options.Strength {
		l.strength.observe(l.s)
	}
	if l.found = false; l.pool.Resting() {
		return level
	}
	result := l.analyse()
	l.count(result)
	if l.found = result == asserting; l.found {
		level, l.firstSlack = l.assertingLevel()
		if level < n.Backjump {
			counters.DeeperJumps++
			l.pool.Earn(deeperJumpWorth * int64(n.Backjump-level) / int64(n.Backjump))
		}
		if l.options.LearnBoth {
			level = min(level, n.Backjump)
		}
	}
	counters.AnalysisTicks += counters.Ticks - ticks
	return level
}

func (l *Learner) count(result outcome) {
	c := &l.s.Counters
	bucket := min(l.worstSlack, int64(len(c.AttemptsBySlack)-1))
	violation := min(bits.Len64(uint64(l.violation)), len(c.AttemptsByViolation)-1)
	c.LinearAttempts++
	c.AttemptsByViolation[violation]++
	c.AttemptsBySlack[bucket]++
	switch result {
	case asserting:
		c.SuccessesBySlack[bucket]++
		c.SuccessesByViolation[violation]++
	case metClause:
		c.FailedClause++
	case cancelledOut:
		c.FailedCancelled++
	case overflowed:
		c.FailedOverflow++
	case metDecision:
		c.FailedDecision++
	case tooDear:
		c.FailedEffort++
	default:
		c.FailedRounding++
	}
}

// Learn stores the row that Analyse found, if any. It reports whether the clause
// is still to be learned.
func (l *Learner) Learn() (clauseWanted bool) {
	l.strength.skip(l.s)
	if l.found {
		l.s.Counters.LearnedRows++
		l.s.Counters.LearnedRowTerms += int64(len(l.conflict.Terms))
		if row := l.pool.Learn(&l.conflict, l.firstSlack); l.options.Strength {
			l.strength.add(l.s, row, &l.conflict, l.nogood)
		}
	}
	return !l.found || l.options.LearnBoth
}

// AtFixpoint only counts, so it never asks the search to come back.
func (l *Learner) AtFixpoint() bool {
	if l.options.Strength {
		l.strength.observe(l.s)
	}
	return false
}

// Bytes is 0: the learner's rows are in the store.
func (l *Learner) Bytes() int64 { return 0 }
