package exchange

import (
	"context"

	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/options"
	"example.com/portfolio/internal/stats"
)

// Consultable is a [Program] that answers questions. It must have been compiled with KeepSolutions.
type Consultable interface {
	Program
	NewOracle(opts options.Options, seed uint64) Oracle
}

// Oracle is one search that decides, time after time, whether the model has a solution
// under assumptions. It knows no goal and excludes no solution, and assumptions are
// decisions, so all that it learns holds for every later question.
type Oracle interface {
	// Ask replaces the question.
	Ask(assumed []model.Bound)
	// Run works on the question for about the given number of ticks.
	Run(ticks int64) Verdict
	// Solution returns what made the last question Satisfiable. It has not been verified.
	Solution() *Solution
	// Core returns the indices, in order, of assumptions that made the last question Refuted.
	Core() []int
	// Grow takes in the variables and constraints that m has beyond those that the
	// oracle knows. If it reports false, the oracle is of no more use. An oracle that
	// grows must have been made with options that keep no rows.
	Grow(ctx context.Context, m *model.Model) (bool, error)
	Counters() *stats.Counters
}

// Verdict is an oracle's answer.
type Verdict uint8

// The verdicts.
const (
	Undecided Verdict = iota
	Satisfiable
	Refuted
)

// Starter is a [Program] that can make a first solution of its model's hints.
type Starter interface {
	// Start is called at most once, before any solver is made. It stops after about
	// limit ticks, if that is not 0.
	Start(ctx context.Context, seed uint64, limit int64) Start
}

// Start is what became of the hints.
type Start struct {
	Solution *Solution // or nil; it has not been verified
	Account  string    // for the log; empty if nothing was tried
	Counters stats.Counters
}
