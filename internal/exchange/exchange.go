// Package exchange is the contract between the engine, which knows nothing of
// goroutines, and the workers that run it: what a solver is asked to do, and
// what it trades with its peers.
package exchange

import (
	"example.com/portfolio/internal/options"
	"example.com/portfolio/internal/proof/trace"
	"example.com/portfolio/internal/stats"
)

// Program is a model that has been presolved and loaded, once for all workers.
// Its methods may be called from several goroutines.
type Program interface {
	Shape() Shape
	// NewSolver returns a solver that shares the program's constant data.
	NewSolver(opts options.Options, seed uint64, link Link) Solver
	// Conclusive reports whether an exhausted search is a proof, given the
	// incumbent (nil if there is none, and when enumerating). It is not if
	// unbounded variables were clamped and something may lie past the clamp;
	// why then says so, for the user.
	Conclusive(incumbent *Solution) (ok bool, why string)
}

// Request is what loading must know about the run ahead.
type Request struct {
	// Options gives the options whose scope is the whole run.
	Options options.Options
	// Enumerate keeps every assignment of the output variables, and makes
	// solvers go on after a solution of a satisfaction problem.
	Enumerate bool
	// KeepSolutions turns off each step of presolve that drops a solution or relaxes
	// a definition, so that any variable may be assumed and any solution given.
	KeepSolutions bool
	// Solvers is the most that NewSolver will be called. With 1, nothing is copied.
	Solvers int
	// Sequel matters only if some variables have no bounds.
	Sequel Sequel
	// Planted, if set, is a solution of the model. A checked build panics when
	// it derives something that wrongly excludes it.
	Planted []int64
	// Proof, if set, makes the run search the formula of a certificate, and leave a trace.
	Proof *trace.Recorder
}

// Shape describes a program, to choose a portfolio for it.
type Shape struct {
	Optimises      bool
	HasSearch      bool // the model has a search annotation
	HasRelaxation  bool // the model has relax_and_reconstruct
	ObjectiveTerms int
	Variables      int
	Booleans       int
	Clauses        int
	Rows           int // linear inequalities of three or more terms
	Propagators    int
	// Widens says that variables were cut off, and that another [Stage] may get further.
	Widens bool
	// Saturation, if not 0, is the magnitude that stands for all greater ones. Solutions may then be false.
	Saturation int64
	// Bytes estimates the memory that one more solver takes at its start.
	Bytes int64
}

// Solver is one search. It may move between goroutines, but runs on one at a time.
type Solver interface {
	// Run searches for about the given number of ticks, and can be called again
	// while it returns Paused or Waiting. A tick is a deterministic unit of work, of the
	// order of ten nanoseconds.
	Run(ticks int64) Outcome
	// Counters returns the solver's live counters, to be read between runs.
	Counters() *stats.Counters
	// Bytes estimates the memory that the solver holds.
	Bytes() int64
	// Shed forgets as many learned constraints as it can, to free memory.
	Shed()
}

// Outcome says why Run returned.
type Outcome uint8

// The outcomes.
const (
	// Paused: the ticks ran out, the link said to stop, or a solution was submitted.
	Paused Outcome = iota
	// Exhausted: the model has no solution that is better than, or when
	// enumerating differs from, those submitted so far by any solver.
	Exhausted
	// Retired: this solver has nothing more to do, which proves nothing.
	Retired
	// Waiting: this solver needs a part of the enumeration from a peer, and is to be run again later.
	Waiting
)

// Solution is an assignment. It is never changed once submitted.
type Solution struct {
	Values []int64 // of the model's variables
	Inner  []int64 // of the program's variables, to guide other solvers
	// Cost is the objective, negated if it is maximised, and 0 if there is none.
	// That of a float is its model.FloatCode.
	Cost int64
	// Image is the solution of the integer model that stands for one with floats.
	Image *Solution
}

// Link is a solver's line to its peers. Only that solver calls it.
type Link interface {
	// Stopped reports whether the run is over. It is cheap enough to poll.
	Stopped() bool
	// Submit hands a solution over. The solver learns from it only afterwards.
	Submit(s *Solution)
	// Incumbent returns the best solution known to this solver, or nil. It is cheap.
	Incumbent() *Solution
	// ProveBound gives a dual bound: no solution better than the incumbent costs
	// less than cost. The bound on all solutions is the lesser of the two costs.
	ProveBound(cost int64)
	// ProvenBound returns the best dual bound known, or math.MinInt64.
	ProvenBound() int64
	// Wants is the export filter. It is asked before a message is encoded.
	Wants(q Quality) bool
	// Export copies a message to the peers.
	Export(m *Message)
	// Import overwrites m with the next message from a peer, if there is one.
	Import(m *Message) bool
}

// Kind is the kind of a message.
type Kind uint8

// The kinds of message.
const (
	Bound Kind = iota // a fact of the root
	Clause
	Row
)

// MaxBoundWords is the most words of a Bound. Its last word is a signed number, and of two
// bounds that differ only there, the greater implies the other.
const MaxBoundWords = 3

// Quality is what filters judge a message by.
type Quality struct {
	Kind Kind
	Size int // literals or terms
	LBD  int // literal block distance: its decision levels when it was learned
	// Slack is a row's slack when it first pushed, in percent of its largest coefficient.
	Slack int
}

// Message is something that holds for every solution not yet submitted.
type Message struct {
	Quality
	From int // the sender's index, set by Import
	// Words is the engine's encoding. It names the program's variables only, and
	// is canonical, so equal constraints have equal words.
	Words []uint64
}
