package worker

import (
	"fmt"
	"runtime/debug"

	"go.uber.org/atomic"

	"example.com/portfolio/core"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/options"
	"example.com/portfolio/internal/stats"
	"example.com/portfolio/sharing"
	"example.com/portfolio/strategies"
)

// seedStride keeps the workers' seeds of one run apart from those of the next seed.
const seedStride = 0x9e3779b97f4a7c15

// weighEvery is the number of turns between estimates of a solver's memory,
// which take time in proportion to the model.
const weighEvery = 16

// flushTicks is the work after which a free thread hands in its exports.
const flushTicks = 1 << 17

// member is one worker of a run. Only the thread that is giving it a turn
// touches it, except that anyone may read its report.
type member struct {
	link
	standing
	opts    options.Options
	solver  exchange.Solver // nil before the first turn and after the last
	state   State
	turns   int
	waiting bool // its last turn ended for want of a part
	report  atomic.Pointer[Report]
}

func newMember(r *run, index int, strategy strategies.Strategy, opts options.Options, port *sharing.Port) *member {
	w := &member{
		link: newLink(r, index, fmt.Sprintf("worker %d (%s)", r.number(index), strategy), port),
		opts: opts,
	}
	r.pool.wanted = r.pool.wanted || r.optimises && opts.Follows == options.PoolGuide
	w.report.Store(&Report{Strategy: strategy})
	return w
}

// incomplete reports whether the member looks only near the incumbent.
func (w *member) incomplete() bool { return w.run.optimises && w.opts.Method == options.Neighbourhoods }

// active reports whether the member can take another turn.
func (w *member) active() bool { return w.state == Unused || w.state == Running }

// takeTurn searches for about the given number of ticks, and returns how many
// it took. The first turn makes the solver, so that a model which is solved
// early pays only for the workers that it needed.
func (w *member) takeTurn(budget int64) (used int64) {
	if !w.active() || w.Stopped() {
		return 0
	}
	if w.state == Unused {
		if !w.run.letStart(w) {
			w.leave(Dropped)
			return 0
		}
		defer w.run.noteFirstTurn(w)
	}
	defer w.contain()
	if w.state == Unused {
		w.state = Running
		w.solver = w.run.program.NewSolver(w.opts, w.run.opts.Seed+uint64(w.run.number(w.index))*seedStride, &w.link)
	}
	used, outcome := w.search(budget)
	w.waiting = outcome == exchange.Waiting
	switch {
	case w.fault != nil:
	case outcome == exchange.Exhausted:
		w.leave(Exhausted)
	case outcome == exchange.Retired:
		w.leave(Retired)
	default:
		w.publish(w.turns%weighEvery == 0)
	}
	w.turns++
	return used
}

// search calls the solver again after each solution, until the budget is spent.
func (w *member) search(budget int64) (used int64, outcome exchange.Outcome) {
	crosses := w.run.crossing != nil
	trades, stint := (len(w.run.members) > 1 || crosses) && !w.run.lockstep, budget
	if trades && (w.run.cores > 1 || crosses) {
		stint = flushTicks
	}
	for outcome == exchange.Paused && used < budget && !w.Stopped() {
		before := w.solver.Counters().Ticks
		outcome = w.solver.Run(min(budget-used, stint))
		ticks := max(w.solver.Counters().Ticks-before, 1)
		used += ticks
		w.fruitful -= ticks
		w.port.Worked(ticks)
		if trades {
			w.port.Flush()
		}
	}
	return used, outcome
}

// shed makes the solver forget what it has learned.
func (w *member) shed() {
	if w.solver != nil {
		defer w.contain()
		w.solver.Shed()
	}
}

// dismiss makes the member leave between its turns.
func (w *member) dismiss(state State) {
	if w.solver != nil {
		defer w.contain()
	}
	w.leave(state)
}

// contain is deferred around calls of the solver, and drops one that has failed.
func (w *member) contain() {
	if cause := recover(); cause != nil {
		w.fault, w.solver = fmt.Errorf("it panicked: %v\n%s", cause, debug.Stack()), nil
	}
	if w.fault == nil {
		return
	}
	w.run.tainted.Store(true)
	fault := fmt.Errorf("%s was dropped because %w", w.name, w.fault)
	w.run.record(func(l *ledger) { l.faults = append(l.faults, fault) })
	w.run.log("%s has failed", w.name)
	w.abandonPart()
	w.state = Failed // even if it was already leaving
	w.leave(Failed)
}

// leave ends the member's part in the run, if that has not ended yet, and frees its solver.
func (w *member) leave(state State) {
	if w.state == Running || w.state == Unused && state == Dropped {
		w.state = state
	}
	w.publish(true)
	w.solver = nil
}

// publish brings the member's report up to date.
func (w *member) publish(weigh bool) {
	report := *w.report.Load()
	report.State, report.Solutions, report.Traffic = w.state, w.solutions, w.port.Traffic()
	if w.solver != nil {
		report.Stats = core.Stats(stats.Wrap(w.solver.Counters()))
		if weigh {
			report.Bytes = max(report.Bytes, w.solver.Bytes())
		}
	}
	w.report.Store(&report)
}
