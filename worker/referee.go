package worker

import (
	"fmt"
	"math"
	"sync"
	"sync/atomic"

	"example.com/portfolio/core"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/model"
)

// referee puts the workers' solutions and proofs in one order, and decides when
// the run is over and what it has shown.
type referee struct {
	opts       Options
	model      *model.Model
	program    exchange.Program
	optimises  bool
	enumerates bool
	events     chan event
	cancel     func()

	board   board
	stopped atomic.Bool
	// tainted is set once a solver has submitted a false solution. It may have
	// shared what it learned from that, so no later proof can be trusted.
	tainted atomic.Bool

	// order is held from admitting a solution until it is queued for the caller,
	// which may take as long as the caller likes.
	order sync.Mutex
	// over is set, under order, when nothing more is admitted. A solver whose
	// solution was turned away could otherwise claim that there are no more.
	over bool

	mutex  sync.Mutex // guards ledger, and is never held for long
	ledger ledger
}

// ledger is the referee's record.
type ledger struct {
	solutions int64
	last      *exchange.Solution
	proved    bool
	prover    string
	warnings  []string
	faults    []error
}

// stop asks every worker to return.
func (r *referee) stop() {
	r.stopped.Store(true)
	r.cancel()
}

func (r *referee) end() {
	r.over = true
	r.stop()
}

func (r *referee) record(change func(*ledger)) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	change(&r.ledger)
}

// admit passes a verified solution to the caller, and reports whether it was news.
func (r *referee) admit(s *exchange.Solution, finder string) bool {
	r.order.Lock()
	defer r.order.Unlock()
	if r.over || r.optimises && !r.board.Offer(s) {
		return false
	}
	r.record(func(l *ledger) { l.solutions, l.last = l.solutions+1, s })
	if r.opts.OnSolution != nil {
		r.events <- event{solution: s}
	}
	r.logProgress("solution", finder)
	r.compare(finder)
	if r.ledger.solutions == r.opts.MaxSolutions {
		r.end()
	}
	return true
}

// raise records a proven bound, and reports whether it was news.
func (r *referee) raise(cost int64, prover string) bool {
	if cost <= r.board.Bound() {
		return false
	}
	r.order.Lock()
	defer r.order.Unlock()
	if r.over || r.tainted.Load() || !r.optimises || !r.board.Raise(cost) {
		return false
	}
	r.logProgress("bound", prover)
	r.compare(prover)
	return true
}

// compare ends the run if the bound has met the incumbent, or is near enough.
func (r *referee) compare(mover string) {
	best, bound := r.board.Incumbent(), r.board.Bound()
	switch {
	case best == nil || bound == math.MinInt64:
	case bound >= best.Cost:
		r.conclude(mover)
	case r.opts.Gap > 0 && relativeGap(best.Cost, bound) <= r.opts.Gap:
		if ok, _ := r.program.Conclusive(best); ok {
			r.log("stopping within the gap")
			r.end()
		}
	}
}

// exhausted takes a worker's word that there is no solution beyond those admitted.
func (r *referee) exhausted(prover string) {
	r.order.Lock()
	defer r.order.Unlock()
	if !r.over {
		r.conclude(prover)
	}
}

func (r *referee) conclude(prover string) {
	defer r.end()
	if r.tainted.Load() {
		r.warn("the search ended, but after a false solution it proves nothing")
	} else if ok, why := r.program.Conclusive(r.board.Incumbent()); !ok {
		r.warn(why)
	} else {
		r.record(func(l *ledger) { l.proved, l.prover = true, prover })
		r.log("proof     %s, by %s", r.status(&r.ledger), prover)
	}
}

func (r *referee) status(l *ledger) core.Status {
	switch {
	case l.solutions == 0 && l.proved:
		return core.Unsatisfiable
	case l.solutions == 0:
		return core.Unknown
	case !l.proved:
		return core.Satisfied
	case r.optimises:
		return core.Optimal
	}
	return core.AllSolutions
}

func (r *referee) warn(warning string) {
	r.record(func(l *ledger) { l.warnings = append(l.warnings, warning) })
}

func (r *referee) log(format string, args ...any) {
	if r.opts.Log != nil {
		r.events <- event{line: fmt.Sprintf(format, args...)}
	}
}

func (r *referee) logProgress(what, mover string) {
	if r.opts.Log == nil {
		return
	}
	if !r.optimises {
		r.log("%-9s %d, by %s", what, r.ledger.solutions, mover)
		return
	}
	objective, bound, gap := "-", "-", "-"
	best, cost := r.board.Incumbent(), r.board.Bound()
	if best != nil {
		objective, cost = fmt.Sprint(exchange.Objective(r.model, best.Cost)), min(cost, best.Cost)
	}
	if cost != math.MinInt64 {
		bound = fmt.Sprint(exchange.Objective(r.model, cost))
		if best != nil {
			gap = fmt.Sprintf("%.2f%%", 100*relativeGap(best.Cost, cost))
		}
	}
	r.log("%-9s objective %s, bound %s, gap %s, by %s", what, objective, bound, gap, mover)
}

func relativeGap(objective, bound int64) float64 {
	distance := uint64(max(objective, bound)) - uint64(min(objective, bound))
	return float64(distance) / max(math.Abs(float64(objective)), 1)
}
