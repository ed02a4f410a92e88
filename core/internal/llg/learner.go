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
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/options"
)

// Learner decides what one store learns from each conflict.
type Learner struct {
	s          *engine.Store
	options    options.Linear
	objective  engine.Var // to be minimised, or engine.One
	end        engine.Var // of the variables that all workers have
	relaxation *relaxation
	relaxing   bool // a spell of it is on
	effort     effort

	conflict, reason, condition row
	auxiliaries                 auxiliaries
	worstSlack                  int64 // of the explanations that this analysis met
	violation                   int64 // of the row with which it began

	nogood     *engine.Nogood
	strength   strength
	found      bool // the conflict row is to be learned
	firstSlack int64
	keptTerms  int // by the last Reduce

	link    exchange.Link
	message exchange.Message
	given   engine.Inequality
	ramps   []engine.Ramp
	rises   []rise
}

// New returns a learner for s, which has its witness by now if it is to have one.
func New(s *engine.Store, opts options.Linear, objective, end engine.Var, link exchange.Link) *Learner {
	l := &Learner{s: s, options: opts, objective: objective, end: end, link: link}
	l.effort.init(s, objective)
	s.TightRows = opts.TightRows
	l.auxiliaries.byHash = map[uint64]int32{}
	if w := s.Witness(); w != nil {
		guarded := *w
		guarded.Later = func(x engine.Var) (int64, bool) {
			if v, ok := l.auxiliaries.witnessValue(s, x); ok || w.Later == nil {
				return v, ok
			}
			return w.Later(x)
		}
		s.SetWitness(&guarded)
	}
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
	if l.relaxation != nil {
		l.relaxation.pending = nil
	}
	var worth int64
	if l.s.Conflict().Reason.Cause() == engine.ByCut {
		worth = rowConflictWorth
	}
	if l.found = false; l.effort.rows.resting {
		l.settle(worth)
		return level
	}
	result := l.analyse()
	l.count(result)
	if l.found = result == asserting; l.found {
		level, l.firstSlack = l.assertingLevel()
		if level < n.Backjump {
			counters.DeeperJumps++
			worth += deeperJumpWorth * int64(n.Backjump-level) / int64(n.Backjump)
		}
		if l.options.LearnBoth {
			level = min(level, n.Backjump)
		}
	}
	counters.AnalysisTicks += counters.Ticks - ticks
	l.settle(worth)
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
		l.s.Counters.LearnedRowTerms += int64(len(l.conflict.terms))
		if cut := l.learnRow(l.firstSlack); l.options.Strength {
			l.strength.add(l.s, cut, &l.conflict, l.nogood)
		}
	}
	return !l.found || l.options.LearnBoth
}

// learnRow stores the conflict row, which first pushes with the given slack.
func (l *Learner) learnRow(slack int64) engine.CutID {
	l.export(slack)
	return l.store(&l.conflict, engine.Learned)
}

func (l *Learner) store(r *row, origin engine.Origin) engine.CutID {
	l.check(r)
	l.ramps = r.appendRamps(l.ramps[:0])
	l.auxiliaries.enforce(l.s, l.ramps)
	l.s.AgeCuts()
	return l.s.AddCut(l.ramps, r.bound, origin)
}

// IsAuxiliary reports whether x stands for a condition. It follows from the other
// variables, and the search must not branch on it.
func (l *Learner) IsAuxiliary(x engine.Var) bool { return l.auxiliaries.definitionOf(x) != nil }

// AtFixpoint is called before each decision. It reports whether the search is to
// propagate and come back.
func (l *Learner) AtFixpoint() bool {
	if l.options.Strength {
		l.strength.observe(l.s)
	}
	if cuts, ramps := l.s.NumCuts(); cuts+ramps > max(l.options.RowTerms, l.keptTerms*3/2) ||
		l.options.Auxiliaries > 0 && l.auxiliaries.refused > l.options.Auxiliaries {
		l.Reduce(l.options.RowTerms / 2)
	}
	l.thinIfIdle()
	return l.options.RelaxEffort > 0 && l.relaxIfDue()
}

// Bytes estimates the memory that the learner holds outside the store.
func (l *Learner) Bytes() int64 { return l.relaxation.bytes() }

// Reduce deletes idle rows, down to the given number of terms, and the auxiliaries
// that only they held. The store is at a fixpoint.
func (l *Learner) Reduce(keepTerms int) {
	l.s.DeleteIdleCuts(keepTerms)
	l.auxiliaries.reclaim(l.s)
	l.strength.forgetDeleted(l.s)
	l.s.SweepCuts()
	cuts, ramps := l.s.NumCuts()
	l.keptTerms = cuts + ramps
}
