// Package simplex is a dual simplex method for sparse programs whose variables all
// have bounds: minimise one column subject to rows lo ≤ a · x ≤ hi.
//
// It works in floating point, and its answers are only advice: values to branch on,
// and multipliers for the rows, which the caller adds up exactly. A row takes part
// only from when a solution violates it until it has long been slack. The pricing and
// the ratio test follow Koberstein, "The Dual Simplex Method", 2005.
//
// A product that meets a sum stands in float64(), which forbids a fused multiply-add:
// only some machines have one, and it rounds differently.
package simplex

import (
	"math"
	"slices"
)

// Entry is a coefficient, in a row or in a column.
type Entry struct {
	Index int32
	Value float64
}

// Row is Lo ≤ Entries · x ≤ Hi. It has at least one column, and none twice.
type Row struct {
	Entries []Entry
	Lo, Hi  float64
}

// Status says how Solve ended.
type Status uint8

// The statuses.
const (
	Optimal    Status = iota
	Infeasible        // the multipliers give a row that the bounds violate
	CutOff            // the multipliers prove that the objective exceeds the cutoff
	Unfinished        // the multipliers prove a bound, but not the best
)

const (
	feasible     = 1e-6  // the violation that counts as none
	dualFeasible = 1e-10 // the same for a reduced cost
	leastPivot   = 1e-7  // smaller pivots are not trusted
	negligible   = 1e-12 // and smaller numbers count as 0
	perturbation = 1e-7  // small, different costs keep the method from stalling among ties
	nowhere      = -1
)

// variable is a column, or the logical of a row: minus its left side. All is scaled.
type variable struct {
	lo, hi, value float64
	reduced       float64
	weight        float64 // of a basic variable: the squared length of its row of the inverse
	place         int32   // in the basis, or nowhere
}

// Program is a linear program and the state of its solution, which each Solve takes up.
type Program struct {
	vars         []variable // the columns, and then a logical for each row
	scale, costs []float64  // by column
	objective    int32
	pool
	basis
	pivoting

	multipliers []Entry

	// Work counts arithmetic operations. The caller may reset it.
	Work int
}

// New returns a program whose columns lie between 0 and their widths. It keeps the
// entries of the rows.
func New(widths []float64, objective int32, rows []Row) *Program {
	n := len(widths)
	p := &Program{vars: make([]variable, n, n+len(rows)), costs: make([]float64, n), objective: objective}
	p.scaleColumns(rows)
	p.readers, p.checked = make([][]Entry, n), make([]float64, n)
	p.starts, p.alpha = make([]int32, n+1), make([]float64, n)
	for j, width := range widths {
		width /= p.scale[j]
		_, spread := math.Modf(float64(float64(j) * math.Phi))
		if p.costs[j] = perturbation * (1 + spread) / max(1, width/100); int32(j) == objective {
			p.costs[j] = 1
		}
		p.vars[j] = variable{hi: width, reduced: p.costs[j], place: nowhere}
	}
	for _, r := range rows {
		p.AddRow(r)
	}
	return p
}

// scaleColumns brings the geometric mean of each row and column near 1.
func (p *Program) scaleColumns(rows []Row) {
	n := len(p.costs)
	logs, sums, counts := make([]float64, n), make([]float64, n), make([]float64, n)
	exponent := func(e Entry) float64 { return float64(int64(math.Float64bits(e.Value)>>52&0x7ff) - 1023) }
	for range 3 {
		for _, r := range rows {
			var mean float64
			for _, e := range r.Entries {
				mean += exponent(e) + logs[e.Index]
			}
			mean /= float64(len(r.Entries))
			for _, e := range r.Entries {
				sums[e.Index] += mean - exponent(e)
				counts[e.Index]++
			}
			p.Work += 4 * len(r.Entries)
		}
		for j := range logs {
			logs[j], sums[j], counts[j] = sums[j]/max(counts[j], 1), 0, 0
		}
	}
	for j, log := range logs {
		logs[j] = math.Ldexp(1, int(math.Round(log)))
	}
	p.scale = logs
}

// SetBounds changes the bounds of a column.
func (p *Program) SetBounds(j int32, lo, hi float64) {
	v := &p.vars[j]
	if v.lo, v.hi = lo/p.scale[j], hi/p.scale[j]; v.place == nowhere {
		p.move(j, v.restingValue())
	}
}

// restingValue returns the bound that the reduced cost prefers, or else the nearer.
func (v *variable) restingValue() float64 {
	if v.reduced < -dualFeasible || v.reduced <= dualFeasible && v.hi-v.value < v.value-v.lo {
		return v.hi
	}
	return v.lo
}

// Value returns the value of a column in the latest solution.
func (p *Program) Value(j int32) float64 { return float64(p.vars[j].value * p.scale[j]) }

// ReducedCost returns how fast the objective rises with a column.
func (p *Program) ReducedCost(j int32) float64 {
	return p.vars[j].reduced * p.scale[p.objective] / p.scale[j]
}

// Solve pivots until the program is solved, the objective exceeds cutoff, or Work
// exceeds maxWork.
func (p *Program) Solve(cutoff float64, maxWork int) Status {
	p.solves++
	for {
		if p.isStale() {
			p.refactor()
		}
		p.settle()
		place, sign := p.leaving()
		switch {
		case p.Value(p.objective) > cutoff:
			return CutOff
		case p.Work > maxWork:
			return Unfinished
		case place == nowhere && !p.activateViolated():
			return Optimal
		case place != nowhere && !p.pivot(place, sign):
			return Infeasible
		}
	}
}

// Multipliers returns the weights, for the rows as they were given, of the proof that
// goes with the status that Solve returned. A positive weight is for Hi, and a
// negative one for Lo. They last until the next call.
func (p *Program) Multipliers(status Status) []Entry {
	if status == Infeasible {
		return p.weighRows(func(slot int) float64 { return -p.rho[slot] })
	}
	return p.weighRows(func(slot int) float64 { return p.vars[p.logical(p.active[slot])].reduced })
}

// Combination returns the weights of the rows whose sum has the coefficient 1 on a
// basic column, and 0 on the others. It returns none for any other column.
func (p *Program) Combination(j int32) []Entry {
	place := p.vars[j].place
	if place == nowhere {
		return nil
	}
	p.inverseRow(place, p.scale[j])
	return p.weighRows(func(slot int) float64 { return p.rho[slot] })
}

func (p *Program) weighRows(weight func(slot int) float64) []Entry {
	p.multipliers = p.multipliers[:0]
	for slot, i := range p.active {
		if w := weight(slot); math.Abs(w) > negligible {
			p.multipliers = append(p.multipliers, Entry{i, w * p.rows[i].scale})
		}
	}
	p.Work += 2 * len(p.active)
	return p.multipliers
}

// Bytes returns about how much memory the program holds.
func (p *Program) Bytes() int64 {
	return int64(100*len(p.vars) + 16*(2*p.entries+cap(p.columns)+cap(p.etas.entries)+cap(p.upper.entries)))
}

// zeroed returns buffer with n zeros.
func zeroed[T any](buffer []T, n int) []T {
	buffer = slices.Grow(buffer[:0], n)[:n]
	clear(buffer)
	return buffer
}
