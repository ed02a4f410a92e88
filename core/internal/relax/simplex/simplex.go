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

import "math"

// Entry is a coefficient, in a row or in a column.
type Entry struct {
	Index int32
	Value float64
}

// Row is Lo ≤ Entries · x ≤ Hi. It has no column twice. One with no entries only holds a place.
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
	moved         bool    // since the rows were checked. A logical always counts as moved, and is never listed.
}

// Program is a linear program and the state of its solution, which each Solve takes up.
type Program struct {
	vars         []variable // the columns, and then a logical for each row
	scale, costs []float64  // by column
	objective    int32
	pool
	basis
	pricing
	tableau
	pivoting

	multipliers []Entry

	// Work counts operations, weighted so that 12 take about 10 ns. The caller may reset it.
	Work int
	// Pivots counts the changes of the basis. The caller may reset it.
	Pivots int
}

// New returns a program whose columns lie between 0 and their widths. It keeps the
// entries of the rows.
func New(widths []float64, objective int32, rows []Row) *Program {
	n := len(widths)
	p := &Program{vars: make([]variable, n, n+len(rows)), costs: make([]float64, n), objective: objective}
	p.scaleColumns(rows)
	p.reserve(rows)
	p.alpha, p.unfactored = make([]float64, n), true
	p.factors.work, p.factoriser.factors = &p.Work, &p.factors
	p.movable, p.reached = make([]uint64, n>>6+1), make([]uint64, n>>6+1)
	p.columns.reset(n)
	for j, width := range widths {
		width /= p.scale[j]
		_, spread := math.Modf(float64(float64(j) * math.Phi))
		if p.costs[j] = perturbation * (1 + spread) / max(1, width/100); int32(j) == objective {
			p.costs[j] = 1
		}
		p.vars[j] = variable{hi: width, reduced: p.costs[j], place: nowhere}
		p.classify(int32(j))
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
			if len(r.Entries) == 0 {
				continue
			}
			var mean float64
			for _, e := range r.Entries {
				mean += exponent(e) + logs[e.Index]
			}
			mean /= float64(len(r.Entries))
			for _, e := range r.Entries {
				sums[e.Index] += mean - exponent(e)
				counts[e.Index]++
			}
			p.Work += 20 + 12*len(r.Entries)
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
	if lo < hi {
		v.reduced = p.reducedCost(j)
	}
	if v.lo, v.hi = lo/p.scale[j], hi/p.scale[j]; v.place == nowhere {
		p.classify(j)
		p.move(j, v.restingValue())
	} else {
		p.price(v.place, v)
	}
	p.Work += 12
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
	return p.reducedCost(j) * p.scale[p.objective] / p.scale[j]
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
		place := p.leaving()
		switch {
		case p.Value(p.objective) > cutoff:
			return CutOff
		case p.Work > maxWork:
			return Unfinished
		case place == nowhere && !p.activateViolated():
			return Optimal
		case place != nowhere && !p.pivot(place):
			return Infeasible
		}
	}
}

// Multipliers returns the weights, for the rows as they were given, of the proof that
// goes with the status that Solve returned. A positive weight is for Hi, and a
// negative one for Lo. They last until the next call.
func (p *Program) Multipliers(status Status) []Entry {
	if status == Infeasible {
		return p.weighRho(-1)
	}
	p.multipliers = p.multipliers[:0]
	for _, i := range p.active {
		p.weigh(i, p.vars[p.logical(i)].reduced)
	}
	p.Work += 6 * len(p.active)
	return p.multipliers
}

// Combination returns the weights of the rows whose sum has the coefficient 1 on a
// basic column, and 0 on the others. It returns none for any other column, or if a
// tight row has been forgotten since the last Solve.
func (p *Program) Combination(j int32) []Entry {
	place := p.vars[j].place
	if place == nowhere || p.unfactored {
		return nil
	}
	p.inverseRow(place, 1)
	return p.weighRho(p.scale[j])
}

func (p *Program) weighRho(factor float64) []Entry {
	p.multipliers = p.multipliers[:0]
	for _, e := range p.rho {
		p.weigh(p.active[e.Index], factor*e.Value)
	}
	p.Work += 8 * len(p.rho)
	return p.multipliers
}

// weigh adds the multiplier of row i, given that of its scaled form.
func (p *Program) weigh(i int32, weight float64) {
	if math.Abs(weight) > negligible && p.rows[i].entries != nil {
		p.multipliers = append(p.multipliers, Entry{i, weight * p.rows[i].scale})
	}
}

// TakeWork returns Work, and resets it.
func (p *Program) TakeWork() int {
	work := p.Work
	p.Work = 0
	return work
}

// Bytes returns about how much memory the program holds.
func (p *Program) Bytes() int64 {
	return int64(128*len(p.vars) + 16*(2*p.entries+p.forgotten+cap(p.shift)) + p.columns.bytes() + p.factoriser.bytes())
}
