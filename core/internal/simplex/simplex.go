// Package simplex is a dual simplex method for sparse programs whose variables
// all have bounds: minimise cost · x subject to rows a · x ≤ b.
//
// It works in floating point, and its answers are only advice: multipliers for the
// rows, which the caller adds up exactly. It keeps the explicit inverse of just the
// tight rows and the basic columns, so rows that never bind cost next to nothing.
package simplex

import (
	"cmp"
	"math"
	"slices"
)

// Entry is a coefficient, in a row or in a column.
type Entry struct {
	Index int32
	Value float64
}

// Status says how Solve ended.
type Status uint8

// The statuses.
const (
	Optimal    Status = iota
	Infeasible        // the multipliers give a row that the bounds violate
	Unfinished        // the multipliers prove a bound, but not the best
)

const (
	feasible   = 1e-6  // the violation that counts as none
	leastPivot = 1e-7  // smaller pivots are not trusted
	negligible = 1e-11 // and smaller numbers count as 0
	outside    = -1    // the place of what is not in the basis
)

type column struct {
	entries      []Entry
	lo, hi       float64
	value        float64
	cost         float64
	reduced      float64
	place        int32 // in basis.columns, or outside
	inPivotRow   bool
	pivotElement float64
}

type row struct {
	entries  []Entry // scaled to length 1
	scale    float64
	slack    float64
	bound    float64
	place    int32 // in basis.rows, or outside
	suspects bool  // it is in Program.suspects
}

// Program is a linear program and the state of its solution, which each Solve takes up.
type Program struct {
	columns []column
	rows    []row
	basis
	suspects []int32 // the rows that may be violated
	pivots   int     // since the basis was last emptied

	touched    []int32
	candidates []candidate
	ray        []Entry

	// Work counts arithmetic operations. The caller may reset it.
	Work int
}

// AddColumn adds a variable, fixed at 0 until SetBounds, and returns its index.
func (p *Program) AddColumn(cost float64) int32 {
	p.columns = append(p.columns, column{cost: cost, reduced: cost, place: outside})
	return int32(len(p.columns) - 1)
}

// AddRow adds entries · x ≤ bound, at any time. No column occurs twice, and at
// least one does. The program keeps entries.
func (p *Program) AddRow(entries []Entry, bound float64) {
	var squares float64
	for _, e := range entries {
		squares += e.Value * e.Value
	}
	index, scale := int32(len(p.rows)), 1/math.Sqrt(squares)
	r := row{entries: entries, scale: scale, bound: bound * scale, slack: bound * scale, place: outside, suspects: true}
	for i := range entries {
		e := &entries[i]
		e.Value *= scale
		c := &p.columns[e.Index]
		c.entries = append(c.entries, Entry{index, e.Value})
		r.slack -= e.Value * c.value
	}
	p.rows, p.suspects = append(p.rows, r), append(p.suspects, index)
}

// SetBounds changes the bounds of a column.
func (p *Program) SetBounds(j int32, lo, hi float64) {
	if c := &p.columns[j]; c.lo != lo || c.hi != hi {
		if c.lo, c.hi = lo, hi; c.place == outside {
			p.rest(c)
		}
	}
}

// Value returns the value of a column in the latest solution.
func (p *Program) Value(j int32) float64 { return p.columns[j].value }

// IsBasic reports whether the multipliers cancel a column, but for rounding errors.
func (p *Program) IsBasic(j int32) bool { return p.columns[j].place != outside }

// rest puts a column that is not basic at the bound that its reduced cost prefers.
func (p *Program) rest(c *column) {
	if c.reduced < 0 {
		p.move(c, c.hi)
	} else {
		p.move(c, c.lo)
	}
}

func (p *Program) move(c *column, to float64) {
	by := to - c.value
	if by == 0 {
		return
	}
	c.value = to
	p.Work += 2 * len(c.entries)
	for _, e := range c.entries {
		r := &p.rows[e.Index]
		if r.slack -= e.Value * by; r.slack < -feasible && !r.suspects {
			r.suspects, p.suspects = true, append(p.suspects, e.Index)
		}
	}
}

// Solve pivots until the program is solved, the column watched exceeds cutoff, or
// Work exceeds maxWork.
func (p *Program) Solve(watched int32, cutoff float64, maxWork int) Status {
	if p.pivots > 2000+50*len(p.basis.rows) {
		p.restart()
	}
	for {
		p.tighten()
		v, ok := p.worstViolation()
		switch {
		case !ok:
			return Optimal
		case p.columns[watched].value > cutoff || p.Work > maxWork:
			return Unfinished
		}
		p.pivotRow(v)
		entering, ok := p.ratioTest(v.by)
		if !ok {
			p.noteRay(v)
			return Infeasible
		}
		if v.row != outside && entering.column != outside && len(p.basis.rows) == maxBasis {
			return Unfinished
		}
		p.pivot(v, entering)
	}
}

// restart empties the basis, which forgets the rounding errors that have built up.
func (p *Program) restart() {
	p.basis.empty()
	p.pivots, p.suspects = 0, p.suspects[:0]
	for i := range p.rows {
		r := &p.rows[i]
		r.place, r.slack, r.suspects, p.suspects = outside, r.bound, true, append(p.suspects, int32(i))
	}
	for j := range p.columns {
		c := &p.columns[j]
		c.place, c.reduced, c.value = outside, c.cost, 0
		p.rest(c)
	}
}

// tighten moves the basic columns so that the rows of the basis have no slack.
func (p *Program) tighten() {
	shift := p.zeroed(&p.shift)
	for place, i := range p.basis.rows {
		if slack := p.rows[i].slack; math.Abs(slack) > negligible {
			p.addMultiple(shift, slack, p.inverse[place])
		}
	}
	for place, by := range shift {
		if c := &p.columns[p.basis.columns[place]]; math.Abs(by) > negligible {
			p.move(c, c.value+by)
		}
	}
}

// violation is a row, or a bound of a basic column, that the solution breaks.
type violation struct {
	row, column int32   // one is outside
	sign        float64 // of a column: 1 above its upper bound, −1 below its lower
	by          float64
}

func (p *Program) worstViolation() (violation, bool) {
	worst := violation{row: outside, column: outside, by: feasible}
	p.Work += 2 * (len(p.suspects) + len(p.basis.columns))
	kept := p.suspects[:0]
	for _, i := range p.suspects {
		r := &p.rows[i]
		if r.suspects = r.slack < -feasible && r.place == outside; r.suspects {
			kept = append(kept, i)
			if -r.slack > worst.by {
				worst = violation{i, outside, 1, -r.slack}
			}
		}
	}
	p.suspects = kept
	for _, j := range p.basis.columns {
		if c := &p.columns[j]; c.value-c.hi > worst.by {
			worst = violation{outside, j, 1, c.value - c.hi}
		} else if c.lo-c.value > worst.by {
			worst = violation{outside, j, -1, c.lo - c.value}
		}
	}
	return worst, worst.by > feasible
}

// pivotRow writes what v violates in terms of the slacks of the basis, whose
// coefficients are −rho, and of the columns outside it.
func (p *Program) pivotRow(v violation) {
	for _, j := range p.touched {
		p.columns[j].inPivotRow, p.columns[j].pivotElement = false, 0
	}
	p.touched = p.touched[:0]
	rho, entries := p.zeroed(&p.rho), []Entry{{v.column, v.sign}}
	if v.row != outside {
		entries = p.rows[v.row].entries
		p.accumulate(1, entries)
	}
	for _, e := range entries {
		if place := p.columns[e.Index].place; place != outside {
			p.Work += 2 * len(rho)
			for i, line := range p.inverse[:len(rho)] {
				rho[i] += e.Value * line[place]
			}
		}
	}
	for place, weight := range rho {
		if math.Abs(weight) > negligible {
			p.accumulate(-weight, p.rows[p.basis.rows[place]].entries)
		} else {
			rho[place] = 0
		}
	}
}

func (p *Program) accumulate(weight float64, entries []Entry) {
	p.Work += 2 * len(entries)
	for _, e := range entries {
		c := &p.columns[e.Index]
		if !c.inPivotRow {
			c.inPivotRow, p.touched = true, append(p.touched, e.Index)
		}
		c.pivotElement += weight * e.Value
	}
}

// candidate is a column that may enter the basis, or a row that may leave it.
type candidate struct {
	column, place int32 // one is outside
	ratio, size   float64
}

// ratioTest takes the long step: it passes over each column that can go to its
// other bound without mending the violation. It fails if all of them can.
func (p *Program) ratioTest(violated float64) (candidate, bool) {
	list, limit := p.candidates[:0], math.Inf(1)
	for place, size := range p.rho {
		if size > leastPivot {
			ratio := max(p.duals[place], 0) / size
			if ratio <= limit+negligible {
				list, limit = append(list, candidate{outside, int32(place), ratio, size}), min(limit, ratio)
			}
		}
	}
	for _, j := range p.touched {
		c := &p.columns[j]
		size, reduced := -c.pivotElement, c.reduced
		if c.value != c.lo {
			size, reduced = -size, -reduced
		}
		if c.place == outside && c.lo < c.hi && size > leastPivot && reduced <= size*(limit+negligible) {
			list = append(list, candidate{j, outside, max(reduced, 0) / size, size})
		}
	}
	p.candidates = list
	p.Work += 4*len(p.touched) + 16*len(list)
	slices.SortFunc(list, func(a, b candidate) int { return cmp.Compare(a.ratio, b.ratio) })
	for i, best := range list {
		if best.column != outside {
			c := &p.columns[best.column]
			if violated -= best.size * (c.hi - c.lo); violated > feasible {
				continue
			}
		}
		p.candidates = list[:i]
		for _, tied := range list[i+1:] {
			if tied.ratio <= list[i].ratio+negligible && tied.size > best.size {
				best = tied
			}
		}
		return best, true
	}
	return candidate{}, false
}

// pivot mends v by letting a column enter the basis, or a row leave it.
func (p *Program) pivot(v violation, entering candidate) {
	p.pivots++
	step := entering.ratio
	for _, passed := range p.candidates {
		c := &p.columns[passed.column]
		if c.value == c.lo {
			p.move(c, c.hi)
		} else {
			p.move(c, c.lo)
		}
	}
	for _, j := range p.touched {
		if c := &p.columns[j]; c.place == outside {
			c.reduced += step * c.pivotElement
		}
	}
	p.addMultiple(p.duals, -step, p.rho)
	if v.column != outside {
		c := &p.columns[v.column]
		if c.reduced = -step * v.sign; v.sign > 0 {
			p.move(c, c.hi)
		} else {
			p.move(c, c.lo)
		}
	}
	switch {
	case v.row != outside && entering.column != outside:
		p.grow(v.row, entering.column, step)
	case v.row != outside:
		p.replaceRow(entering.place, v.row, step)
	case entering.column != outside:
		p.replaceColumn(p.columns[v.column].place, entering.column)
	default:
		p.shrink(entering.place, p.columns[v.column].place)
	}
}

func (p *Program) noteRay(v violation) {
	p.ray = p.ray[:0]
	if v.row != outside {
		p.ray = append(p.ray, Entry{v.row, p.rows[v.row].scale})
	}
	for place, i := range p.basis.rows {
		if weight := -p.rho[place]; weight > 0 {
			p.ray = append(p.ray, Entry{i, weight * p.rows[i].scale})
		}
	}
}

// Multipliers returns the positive weights, for the rows as they were given, of the
// proof that goes with the status that Solve returned. They last until the next call.
func (p *Program) Multipliers(status Status) []Entry {
	if status == Infeasible {
		return p.ray
	}
	p.ray = p.ray[:0]
	for place, i := range p.basis.rows {
		if weight := p.duals[place]; weight > negligible {
			p.ray = append(p.ray, Entry{i, weight * p.rows[i].scale})
		}
	}
	return p.ray
}
