// Package relax solves the linear relaxation of the model beside the search, and
// learns the rows that it proves.
//
// The simplex method works in floating point, and only suggests multipliers. Each sum
// is made again in integers, so its errors can make a row weak, but never wrong.
package relax

import (
	"example.com/portfolio/core/internal/effort"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/rows"
	"example.com/portfolio/internal/options"
	"example.com/portfolio/internal/proof/trace"
)

// Relaxation is one solver's linear relaxation.
type Relaxation struct {
	s         *engine.Analysis
	pool      *rows.Pool
	options   options.Linear
	objective engine.Var // to be minimised, or engine.One
	end       engine.Var // of the variables that all workers have

	lp       *linearProgram // nil until it is first due
	cutter   *cutter
	relaxing bool // a spell is on
	ledger   *effort.Ledger
	account  *effort.Account
	merit    merit
	root     rootSolution

	row   rows.Row
	given engine.Inequality
	ramps []engine.Ramp
	// bounding proves what LeastCost last returned, while a proof is being made.
	bounding *trace.Step
}

// New returns a relaxation that keeps what it proves in the pool of s.
func New(s *engine.Analysis, pool *rows.Pool, opts options.Linear, objective, end engine.Var) *Relaxation {
	rx := &Relaxation{s: s, pool: pool, options: opts, objective: objective, end: end, ledger: pool.Ledger()}
	rx.openAccount()
	return rx
}

// relaxSlice is the most work on the program before its bound is read and its method judged.
const relaxSlice = 1 << 19

// AtFixpoint works on the relaxation if that has credit. It reports whether the search
// is to propagate, and come back, before it decides.
func (rx *Relaxation) AtFixpoint() bool {
	a, counters := rx.account, &rx.s.Counters
	// A spell is best begun at the root, and the first must be.
	mayBegin := rx.s.Level() == 0 || rx.lp != nil && (a.Credit() > 2*a.Spell() || rx.options.RelaxLeads)
	if rx.lp != nil && rx.lp.rough != nil && rx.s.Level() > 0 {
		return false // that method works only at the root
	}
	if rx.relaxing = (!a.Resting() || rx.options.RelaxLeads) && (rx.relaxing || mayBegin); !rx.relaxing {
		return false
	}
	defer rx.charge(counters.Ticks - counters.RowTicks)
	if rx.lp == nil || rx.s.Level() == 0 && (rx.lp.isOutgrown(rx.s) || rx.cutter.isCluttered()) {
		rx.newProgram()
	}
	return rx.relax()
}

// charge books the work since the given ticks, less that of learned rows, to the relaxation.
func (rx *Relaxation) charge(since int64) {
	c := &rx.s.Counters
	c.RelaxationTicks += c.Ticks - c.RowTicks - since
	rx.ledger.Settle()
}

// Bytes estimates the memory that the relaxation holds.
func (rx *Relaxation) Bytes() int64 { return rx.lp.bytes() + rx.cutter.bytes() }
