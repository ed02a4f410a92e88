package firstorder

import (
	"math"

	"example.com/portfolio/core/internal/relax/simplex"
)

// goal is when a program counts as solved: at a relative error, or after some looks at any.
// While the bound rises fast or the rows are far from met, it gets up to four times as many.
type goal struct {
	accuracy float64
	looks    int
}

var roughly, closely = goal{1e-2, 4}, goal{1e-3, 15}

// stepsPerLook is how many steps are taken between two looks at the bound and the idle rows.
const stepsPerLook = 100

// Solve takes steps until the program is solved, the bound exceeds cutoff, or the work exceeds
// maxWork. The bound of a program with no solution grows without end.
func (p *Program) Solve(cutoff float64, maxWork int) simplex.Status {
	for {
		switch {
		case p.bound > cutoff:
			return simplex.CutOff
		case p.isSolved:
			return simplex.Optimal
		case p.work > maxWork:
			return simplex.Unfinished
		case p.isStale:
			p.makeSaddle()
		}
		p.work += p.saddle.advance()
		if p.saddle.steps%stepsPerLook == 0 {
			p.look()
		}
	}
}

// look takes the solution from the saddle, and judges it.
func (p *Program) look() {
	p.readSaddle()
	before := p.bound
	p.noteBound()
	violation, missed := p.checkRows()
	p.looks++
	cost := p.columns[p.objective].value
	height := 1 + max(0, p.bound-p.columns[p.objective].lo)
	gap := math.Abs(cost-p.bound) / height
	isRising := p.bound-before > 2*p.goal.accuracy*height || violation > 10*p.goal.accuracy
	p.isStale = p.isStale || missed > 0
	p.isSolved = gap < p.goal.accuracy && violation < 3*p.goal.accuracy || p.looks >= p.goal.looks && !isRising || p.looks >= 4*p.goal.looks
}

// checkRows returns the greatest violation, as a share of the widest term of its row. It wakes
// the idle rows that are violated, and counts them.
func (p *Program) checkRows() (worst float64, missed int) {
	for i := range p.rows {
		r := &p.rows[i]
		activity, largest := 0.0, 1.0
		for _, e := range r.Entries {
			c := &p.columns[e.Index]
			activity += float64(e.Value * c.value)
			largest = max(largest, math.Abs(e.Value)*(c.hi-c.lo))
		}
		violation := max(activity-r.Hi, r.Lo-activity) / largest
		if worst = max(worst, violation); r.idle > mostIdle && violation > p.goal.accuracy {
			r.idle, missed = 0, missed+1
		}
	}
	p.work += 4*p.entries + 8*len(p.rows)
	return worst, missed
}
