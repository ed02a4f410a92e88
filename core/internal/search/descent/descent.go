// Package descent optimises by letting each solution bound the next.
package descent

import (
	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/search"
	"example.com/portfolio/internal/exchange"
)

// descent lets each solution bound the next. While solutions come cheaply and
// gain little, it assumes a cost that is lower by a stride which doubles each
// time, and which halves the gap once it overshoots: so a wide range is bisected.
type descent struct {
	search.Passive
	search.Setting
	streak  int   // cheap solutions in a row
	stride  int64 // the gain that is assumed next, or 0
	started int64 // the conflicts at the last solution
	turns   int64 // the conflicts at which another pooled solution is followed
	pending bool  // the assumption is yet to be made
}

// New returns the method.
func New(s search.Setting) search.Method { return &descent{Setting: s} }

const (
	cheapConflicts = 50   // between two solutions
	guideConflicts = 1000 // for which one solution is followed
	leapConflicts  = 500  // after which an assumed gain is given up
	// The streak after which strides begin. The model's search gets a long one,
	// and only over a wide range, so that its order of solutions mostly stands.
	freeStreak, modelStreak = 3, 50
	wideRange               = 10_000
)

func (d *descent) Improved(previous *exchange.Solution, own bool) {
	conflicts := d.Store.Counters.Failures
	cheap := conflicts-d.started <= cheapConflicts || d.stride > 0
	d.started, d.turns = conflicts, conflicts+guideConflicts
	d.Assume()
	if !own || !cheap || previous == nil {
		d.streak, d.stride = 0, 0
		return
	}
	d.streak++
	gain := previous.Cost - d.Incumbent().Cost
	crawls := d.streak >= freeStreak
	if !d.IsFree() {
		crawls = d.streak >= modelStreak && d.gap()/gain > wideRange
	}
	if crawls || d.stride > 0 {
		d.stride, d.pending = arith.SatMul(gain, 2), true
	}
}

func (d *descent) gap() int64 { return d.Incumbent().Cost - d.Program.Cost.Min(d.Store) }

func (d *descent) Step() bool {
	if conflicts := d.Store.Counters.Failures; conflicts >= d.turns {
		if pooled := d.Pooled(); pooled != nil {
			d.Follow(pooled.Inner)
		}
		d.turns = conflicts + guideConflicts
	}
	switch {
	case d.pending:
		d.pending = false
		if d.stride = min(d.stride, d.gap()/2); d.stride < 2 {
			d.stride = 0
			return false
		}
		d.Assume(d.Program.Cost.AtMost(d.Incumbent().Cost - d.stride))
	case d.stride > 0 && d.Store.Counters.Failures-d.started > leapConflicts:
		d.streak, d.stride = 0, 0
		d.Assume()
	default:
		return false
	}
	return true
}

// Refuted comes when the root has raised the bound past the assumed cost.
func (d *descent) Refuted(int) {
	d.Assume()
	d.pending = true
}
