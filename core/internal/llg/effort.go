package llg

import (
	"math"

	"example.com/portfolio/core/internal/engine"
)

// account limits the work of a technique to a small share of the search's, and
// whatever it earns by paying off. It works in spells, since rows build on rows: when
// the credit is gone it rests until there is enough for another.
type account struct {
	credit  int64
	spell   int64 // the credit at which a rest ends
	resting bool
}

// firstSpell is about a hundredth of a second, so small models get every technique.
const firstSpell = 1 << 20

// pay adds to the credit, or takes from it. Savings are bounded by the total work, so
// that what has stopped paying soon rests.
func (a *account) pay(ticks, total int64) {
	a.credit = min(a.credit+ticks, max(8*a.spell, total/4))
	switch {
	case a.resting && a.credit >= a.spell:
		a.resting = false
	case !a.resting && a.credit < 0:
		a.resting, a.spell = true, min(a.spell+a.spell/4, 32*firstSpell)
	}
}

// effort shares out the work between plain search, rows and the relaxation.
type effort struct {
	rows, relaxation account
	// The ticks of each when the accounts were last settled.
	settled struct{ plain, rows, relaxation int64 }
	upkeep  int64 // the ticks of stored rows when they last earned them
	// The lower bound of the objective before any search, and from the relaxation.
	plainBound, relaxedBound float64
	knowsBound               bool    // the relaxation has been solved at the root, or there is no objective
	yield                    float64 // the recent share of the relaxation's solutions that gave a row
	solvedAt                 int64   // the ticks of the relaxation at the latest solution of the model
}

// What rows earn, in conflicts of the plain search. Stored rows run last, so each of
// their conflicts is one that the clauses missed.
const (
	rowConflictWorth = 25
	deeperJumpWorth  = 20 // for a jump to the root, and less in proportion
)

func (e *effort) init(s *engine.Store, objective engine.Var) {
	e.rows = account{credit: 2 * firstSpell, spell: firstSpell}
	// The relaxation of a large model waits until the search has earned its making.
	const ticksPerConstraint = 100
	size := int64(s.NumClauses()+s.NumRows()) + int64(s.End())
	e.relaxation = account{credit: firstSpell, spell: max(firstSpell, min(size, maxEntries/4)*ticksPerConstraint)}
	e.relaxation.resting = e.relaxation.spell > firstSpell
	e.plainBound = float64(s.Min(objective))
	e.relaxedBound, e.knowsBound, e.yield = e.plainBound, s.Fixed(objective), fullYield
}

// settle brings the accounts up to date. worth is what rows have just earned.
func (l *Learner) settle(worth int64) {
	c, e := &l.s.Counters, &l.effort
	rows := c.AnalysisTicks + c.RowTicks
	plain := c.Ticks - rows - c.RelaxationTicks
	newPlain, newRows := plain-e.settled.plain, rows-e.settled.rows
	if l.options.RowEffort < 100 {
		e.rows.pay(newPlain*int64(l.options.RowEffort)/100+worth*(plain/(c.Failures+1))-newRows, c.Ticks)
	}
	if l.options.RelaxEffort > 0 {
		share := float64(l.options.RelaxEffort) / 100
		if !e.knowsBound {
			share *= 4 // only its bound tells what it is worth
		}
		share += l.relaxationShare()
		e.relaxation.pay(int64(share*float64(newPlain+newRows))-(c.RelaxationTicks-e.settled.relaxation), c.Ticks)
	}
	e.settled.plain, e.settled.rows, e.settled.relaxation = plain, rows, c.RelaxationTicks
}

// relaxationShare returns the ticks that the relaxation earns for each of the search.
// They grow steeply with the part of the gap that it closes: half earns a third, and
// nine tenths earn six. A good bound is no use to the search unless it also prunes.
func (l *Learner) relaxationShare() float64 {
	closed := l.gapClosed()
	return 10 * closed * closed * closed * closed * closed * min(1, l.effort.yield/fullYield)
}

const fullYield = 0.25

func (e *effort) noteYield(learned bool) {
	const memory = 64
	if e.yield -= e.yield / memory; learned {
		e.yield += 1.0 / memory
	}
}

// NoteSolution is called when the store holds a solution. If the relaxation has led
// to one that closes a twentieth of the gap, it has all its work since the last back.
func (l *Learner) NoteSolution() {
	e, s := &l.effort, l.s
	if l.guides() && e.solvedAt > 0 {
		best := float64(s.RootMax(l.objective)) + 1
		gain := (best - float64(s.Min(l.objective))) / (best - float64(s.RootMin(l.objective)))
		e.relaxation.pay(int64(min(1, 20*gain)*float64(s.Counters.RelaxationTicks-e.solvedAt)), s.Counters.Ticks)
	}
	e.solvedAt = s.Counters.RelaxationTicks + 1
}

// gapClosed returns how far the bound of the relaxation has come from that of
// propagation towards the best solution, from 0 to 1.
func (l *Learner) gapClosed() float64 {
	e := &l.effort
	lo, hi := float64(l.s.RootMin(l.objective)), float64(l.s.RootMax(l.objective))
	// What the search has proved beyond the relaxation counts against it.
	closed := (math.Ceil(e.relaxedBound-tolerance) - e.plainBound - max(0, lo-1-e.relaxedBound)) / (hi + 1 - e.plainBound)
	return min(max(closed, 0), 1)
}

// thinIfIdle deletes most of the rows each time that keeping them has cost a good part
// of a spell, while the analysis rests.
func (l *Learner) thinIfIdle() {
	e, spent := &l.effort, &l.s.Counters.RowTicks
	if !e.rows.resting {
		e.upkeep = *spent
	} else if *spent-e.upkeep > e.rows.spell/8 {
		_, ramps := l.s.NumCuts()
		l.Reduce(ramps / 4)
		e.upkeep = *spent
	}
}

// relaxSlice is the most work on the relaxation between two looks at the clock.
const relaxSlice = 1 << 19

// relaxIfDue works on the relaxation if that has credit. It reports whether the search
// is to propagate, and come back, before it decides.
func (l *Learner) relaxIfDue() bool {
	a, counters := &l.effort.relaxation, &l.s.Counters
	// A spell is best begun at the root, and the first must be.
	if l.relaxing = !a.resting && (l.relaxing || l.s.Level() == 0 || l.relaxation != nil && a.credit > 2*a.spell); !l.relaxing {
		return false
	}
	ticks := counters.Ticks
	if l.relaxation == nil || l.s.Level() == 0 && l.relaxation.isOutgrown(l.s) {
		l.relaxation = l.newRelaxation()
	}
	again := l.relax(relaxSlice)
	counters.RelaxationTicks += counters.Ticks - ticks
	l.settle(0)
	return again
}
