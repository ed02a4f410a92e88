package worker

import (
	"math"
	"slices"
	"sync/atomic"
	"time"

	"example.com/portfolio/core"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/stats"
	"example.com/portfolio/sharing"
	"example.com/portfolio/strategies"
)

// Result is what a search has found.
type Result struct {
	Status core.Status
	// Solutions counts the solutions, of which Best is the last.
	Solutions int64
	Best      core.Solution
	// Bound is a value of the objective that no solution improves on, if HasBound.
	Bound    int64
	HasBound bool
	// FloatBound is Bound as a float. If the objective is a float, Bound is this, rounded outwards.
	FloatBound float64
	// Prover names the worker that completed the proof, if there is one.
	Prover string
	// Stop says why the search ended.
	Stop Stop

	// Warnings say why the search stopped short, or cannot claim a proof.
	Warnings []string
	// Faults are the bugs for which workers were dropped. After one, the result
	// keeps its checked solutions, but claims no proof and no bound.
	Faults []error

	// Stats is summed over the workers.
	Stats   core.Stats
	Workers []Report
	// Helpers are the other machines of a cluster, whose workers are in Stats but not in Workers.
	// SentBytes is what this one has sent them.
	Helpers   []Helper
	SentBytes int64
	// PathTicks is the work on the longest path: the time, in ticks, that the run
	// takes with a core for every thread.
	PathTicks int64
	// The time that presolve and loading took, and the size of what they left.
	LoadTime                         time.Duration
	Variables, Booleans, Propagators int

	floatObjective bool
}

// Gap returns |objective − bound| / max(|objective|, 1), if both are known.
func (r Result) Gap() (gap float64, ok bool) {
	if r.Solutions == 0 || !r.HasBound {
		return 0, false
	}
	if r.floatObjective {
		return floatGap(r.Best.FloatObjective(), r.FloatBound), true
	}
	return relativeGap(r.Best.Objective(), r.Bound), true
}

// Report describes one worker.
type Report struct {
	Strategy  strategies.Strategy
	State     State
	Solutions int64 // those that were news
	Stats     core.Stats
	Traffic   sharing.Traffic
	Bytes     int64 // an estimate of the most memory that its solver held
}

// State says what has become of a worker.
type State uint8

// The states.
const (
	Unused    State = iota // it has had no turn
	Running                // it is taking turns
	Stopped                // it was still searching when the run ended
	Exhausted              // it showed that nothing is left to find
	Retired                // it ran out of work, which proves nothing
	Dropped                // its memory was needed
	Failed                 // it panicked, or found a false solution
)

// String returns the state in lower case.
func (s State) String() string {
	return [...]string{"unused", "running", "stopped", "exhausted", "retired", "dropped", "failed"}[s]
}

// Monitor shows a search while it runs. The zero value is ready for [Options].
type Monitor struct {
	// Monitor was released comparable, which a pointer of go.uber.org/atomic is not.
	source atomic.Pointer[func() Result]
}

// Result returns the result so far, without waiting for the workers, whose
// counts may be a turn old. Its best solution may still be on the way to
// OnSolution. It may be called from any goroutine.
func (m *Monitor) Result() Result {
	if source := m.source.Load(); source != nil {
		return (*source)()
	}
	return Result{}
}

func (m *Monitor) watch(source func() Result) {
	if m != nil {
		m.source.Store(&source)
	}
}

func (r *run) result() Result {
	// A bound holds given the incumbent of its time or a later one, so it is read first.
	bound := r.board.DualBound()
	r.mutex.Lock()
	ledger := r.ledger
	r.mutex.Unlock()
	ledger.warnings = slices.Clone(ledger.warnings)
	if ledger.doubt != "" {
		ledger.warnings = append(ledger.warnings, ledger.doubt)
	}
	if r.tainted.Load() {
		if ledger.proved {
			ledger.warnings = append(ledger.warnings, taintedProof)
		}
		bound, ledger.proved, ledger.prover = math.MinInt64, false, ""
	}

	result := Result{
		Status: r.status(&ledger), Solutions: ledger.solutions, Prover: ledger.prover,
		Warnings: ledger.warnings, Faults: slices.Clone(ledger.faults),
		PathTicks: r.earlier.PathTicks + r.startCounters.Ticks + r.longestPath.Load(), LoadTime: r.earlier.LoadTime + r.loadTime,
		Variables: r.shape.Variables, Booleans: r.shape.Booleans, Propagators: r.shape.Propagators,
	}
	var p exchange.Proven
	if result.Status == core.Optimal {
		p.Known = true
		p.Value, p.Exact = exchange.Public(r.model, ledger.last.Cost, math.Floor)
	} else if !ledger.proved {
		p = r.proven(bound, ledger.last)
	}
	result.Best, result.floatObjective = ledger.best, r.model.HasFloatObjective()
	result.HasBound, result.Bound, result.FloatBound = p.Known, p.Value, p.Exact
	total := r.startCounters
	total.Merge(stats.Open((*stats.Handle)(&r.earlier.Stats)))
	for _, w := range r.members {
		report := *w.report.Load()
		total.Merge(stats.Open((*stats.Handle)(&report.Stats)))
		result.Workers = append(result.Workers, report)
	}
	r.addHelpers(&result, &total)
	result.Stats = core.Stats(stats.Wrap(&total))
	return result
}
