package worker

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"go.uber.org/atomic"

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
	pool    sharedPool
	stopped atomic.Bool
	// tainted is set once a solver has panicked or submitted a false solution.
	// Nobody knows since when it was broken, and its peers may have used all that
	// it said, so no proof or dual bound of the run counts, earlier or later.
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

// taintedProof is the warning that takes the place of a proof.
const taintedProof = "the search ended, but after a worker's failure it proves nothing"

// ledger is the referee's record.
type ledger struct {
	solutions int64
	last      *exchange.Solution
	best      core.Solution // last, as the caller sees it
	proved    bool
	prover    string
	doubt     string // why a search that has ended proves nothing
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
	best := core.Solution(exchange.WithProven(s.Handle(r.model), r.proven(r.board.DualBound(), s)))
	r.record(func(l *ledger) { l.solutions, l.last, l.best = l.solutions+1, s, best })
	if r.opts.OnSolution != nil {
		r.events <- event{solution: &best}
	}
	r.logProgress("solution", finder)
	r.compare(finder)
	if r.ledger.solutions == r.opts.MaxSolutions {
		r.end()
	}
	return true
}

// proven turns a dual bound, which holds for solutions better than the incumbent, into one on all solutions.
func (r *referee) proven(bound int64, incumbent *exchange.Solution) (p exchange.Proven) {
	if bound == math.MinInt64 || r.tainted.Load() {
		return p
	}
	if incumbent != nil {
		bound = min(bound, incumbent.Cost)
	}
	if p.Known, _ = r.program.Conclusive(incumbent); p.Known {
		p.Value, p.Exact = exchange.Public(r.model, bound, math.Floor)
	}
	return p
}

// raiseDualBound records a dual bound, and reports whether it was news.
func (r *referee) raiseDualBound(cost int64, prover string) bool {
	if cost <= r.board.DualBound() {
		return false
	}
	r.order.Lock()
	defer r.order.Unlock()
	if r.over || r.tainted.Load() || !r.optimises || !r.board.RaiseDualBound(cost) {
		return false
	}
	r.logProgress("bound", prover)
	r.compare(prover)
	return true
}

// compare ends the run if the dual bound has met the incumbent, or is near enough.
func (r *referee) compare(mover string) {
	incumbent, bound := r.board.Incumbent(), r.board.DualBound()
	switch {
	case incumbent == nil || bound == math.MinInt64 || r.tainted.Load():
	case bound >= incumbent.Cost:
		r.conclude(mover)
	case r.opts.nearEnough(r.gap(incumbent.Cost, bound), r.distance(incumbent.Cost, bound)):
		if ok, _ := r.program.Conclusive(incumbent); ok {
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
		r.warn(taintedProof)
	} else if ok, why := r.program.Conclusive(r.board.Incumbent()); !ok {
		r.record(func(l *ledger) { l.doubt = why })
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

// warnOnce reports whether the warning is new.
func (r *referee) warnOnce(warning string) (isNew bool) {
	r.record(func(l *ledger) {
		if isNew = !slices.Contains(l.warnings, warning); isNew {
			l.warnings = append(l.warnings, warning)
		}
	})
	return isNew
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
	incumbent, cost := r.board.Incumbent(), r.board.DualBound()
	if incumbent != nil {
		objective, cost = exchange.FormatObjective(r.model, incumbent.Cost), min(cost, incumbent.Cost)
	}
	if cost != math.MinInt64 {
		bound = exchange.FormatObjective(r.model, cost)
		if incumbent != nil {
			gap = fmt.Sprintf("%.2f%%", 100*r.gap(incumbent.Cost, cost))
		}
	}
	r.log("%-9s objective %s, bound %s, gap %s, by %s", what, objective, bound, gap, mover)
}

func (r *referee) gap(cost, bound int64) float64 {
	if r.model.HasFloatObjective() {
		return floatGap(model.FloatOf(cost), model.FloatOf(bound))
	}
	return relativeGap(cost, bound)
}

func floatGap(objective, bound float64) float64 {
	return math.Abs(objective-bound) / max(math.Abs(objective), 1)
}

func relativeGap(objective, bound int64) float64 {
	distance := uint64(max(objective, bound)) - uint64(min(objective, bound))
	return float64(distance) / max(math.Abs(float64(objective)), 1)
}
