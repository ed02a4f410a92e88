package relax

import (
	"cmp"
	"math"
	"slices"

	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/relax/simplex"
	"example.com/portfolio/core/internal/rows"
)

// sum is Σ coefs · columns ≤ bound, added up exactly from rows of the relaxation.
type sum struct {
	coefs           []int64 // by column
	touched         []int32 // the columns whose coefficient may not be 0, some more than once
	bound           int64
	entries         []exactEntry // what collect leaves of the coefficients
	rows.Derivation              // while a proof is being made
}

func (u *sum) add(weight int64, r *exactRow) {
	for _, e := range r.entries {
		u.addEntry(weight*e.coef, e.column)
	}
}

func (u *sum) addEntry(coef int64, column int32) {
	if u.coefs[column] == 0 {
		u.touched = append(u.touched, column)
	}
	u.coefs[column] += coef
}

// collect moves the coefficients into entries.
func (u *sum) collect() {
	u.entries = u.entries[:0]
	for _, j := range u.touched {
		if u.coefs[j] != 0 {
			u.entries, u.coefs[j] = append(u.entries, exactEntry{u.coefs[j], j}), 0
		}
	}
	u.touched = u.touched[:0]
}

// shorten divides the collected sum until about the given number of bits are left for
// a unit of a column. It rounds towards 0, which removes what the multipliers' errors left.
func (x *linearProgram) shorten(bits int) {
	u := &x.sum
	var mass, widths, divisor int64
	for _, e := range u.entries {
		width := x.columns[e.column].most - x.columns[e.column].least
		mass, widths = mass+arith.Abs(e.coef)*width, widths+width
		if divisor != 1 {
			divisor = arith.GCD(arith.Abs(e.coef), divisor)
		}
	}
	divisor = max(divisor, 1, mass/max(widths, 1)>>bits)
	kept := u.entries[:0]
	for _, e := range u.entries {
		c, rest := &x.columns[e.column], e.coef%divisor
		if e.column == objectiveColumn {
			rest = remainder(e.coef, divisor) // its top is far away, and would cost the bound dear
		}
		u.bound -= min(rest*c.least, rest*c.most)
		if e.coef = (e.coef - rest) / divisor; e.coef != 0 {
			kept = append(kept, e)
		}
	}
	u.entries, u.bound, u.Scale = kept, arith.FloorDiv(u.bound, divisor), divisor
}

// massOf returns a bound on the size of every number in the sum under the multipliers.
func (x *linearProgram) massOf(multipliers []simplex.Entry) (mass float64) {
	for _, m := range multipliers {
		mass += float64(math.Abs(m.Value) * float64(x.rows[m.Index].mass))
	}
	return mass
}

// favourHeaviest lowers a scale until the weight of the row with the most mass is an integer.
// To round that weight would cost the most.
func (x *linearProgram) favourHeaviest(multipliers []simplex.Entry, scale float64) float64 {
	heaviest := slices.MaxFunc(multipliers, func(m, n simplex.Entry) int { return cmp.Compare(x.rows[m.Index].mass, x.rows[n.Index].mass) })
	if weight := math.Abs(heaviest.Value); weight*scale >= 1 {
		return math.Floor(weight*scale) / weight
	}
	return scale
}

// proofBits is the precision of a proof.
const proofBits = 18

// prove sets the sum to that of the rows under the multipliers, rounded to integers.
func (x *linearProgram) prove(s *engine.Analysis, status simplex.Status) bool {
	multipliers := x.solver.Multipliers(status)
	scale := rows.MaxMass / 8 / x.massOf(multipliers)
	if !(scale > 0 && scale < math.MaxFloat64) {
		return false
	}
	scale = x.favourHeaviest(multipliers, scale)
	u := &x.sum
	u.bound, u.Derivation = 0, rows.From(nil)
	for _, m := range multipliers {
		// Rounding at most doubles a weight, so all the sums stay within rows.MaxMass.
		r, weight := &x.rows[m.Index], int64(math.Round(m.Value*scale))
		u.bound += max(weight*r.lo, weight*r.hi)
		u.add(weight, r)
		r.usedAt, u.Premises = s.Counters.Relaxations, r.premise(u.Premises, weight)
		s.Spend(len(r.entries)>>2 + 1)
	}
	u.collect()
	s.Spend(len(u.entries))
	x.dropGhosts()
	return true
}

// dropGhosts puts each ghost of the collected sum at the value that adds least.
func (x *linearProgram) dropGhosts() {
	u := &x.sum
	u.entries = slices.DeleteFunc(u.entries, func(e exactEntry) bool {
		if int(e.column) >= x.named {
			u.bound -= min(e.coef, 0)
		}
		return int(e.column) >= x.named
	})
}

// LeastCost returns a lower bound of the objective under the present bounds, as the
// latest multipliers prove it.
func (rx *Relaxation) LeastCost() int64 {
	s, x, least := rx.s, rx.lp, rx.s.Min(rx.objective)
	if x == nil || !x.prove(s, simplex.Optimal) {
		return least
	}
	if x.log != nil {
		rx.bounding = x.log.Replace(rx.bounding, x.state(&x.sum))
	}
	excess, rate := -x.sum.bound, int64(0)
	for _, e := range x.sum.entries {
		if c := &x.columns[e.column]; e.column == objectiveColumn {
			rate = -e.coef
		} else {
			excess += min(e.coef*c.Height(s.Min(c.Var)), e.coef*c.Height(s.Max(c.Var)))
		}
	}
	if c := &x.columns[objectiveColumn]; rate > 0 {
		return max(least, c.Low+min(arith.CeilDiv(excess, rate), c.Width()+1))
	}
	return least
}

// loadSum makes the sum, which has no ghosts, the row, with its present heights.
func (rx *Relaxation) loadSum(x *linearProgram) bool {
	ramps, bound := rx.ramps[:0], x.sum.bound
	for _, e := range x.sum.entries {
		ramp := x.columns[e.column].Ramp
		if ramp.Coef = arith.Abs(e.coef); e.coef < 0 {
			ramp, bound = ramp.Opposite(), bound+ramp.Coef*ramp.Width()
		}
		ramps = append(ramps, ramp)
	}
	rx.ramps = ramps
	rx.pool.Derived(x.sum.Derivation)
	return rx.pool.LoadRamps(&rx.row, ramps, bound, rows.MomentOf(rx.s.Now()))
}

// relax works on the relaxation for a slice. It reports whether it has learned a row, or has more to do.
func (rx *Relaxation) relax() bool {
	x := rx.lp
	if x.stillFits(rx.s) {
		return false
	}
	status, sliceOver := x.solveSlice(rx.s)
	if !sliceOver {
		return true
	}
	defer rx.chooseSolver(status)
	if rx.s.Level() == 0 && status != simplex.Infeasible {
		rx.merit.knowsBound = rx.merit.knowsBound || x.isOptimal
		if bound := float64(x.columns[objectiveColumn].Low) + x.solver.Value(objectiveColumn); bound > rx.merit.relaxedBound {
			rx.merit.relaxedBound = bound
		}
	}
	if rx.s.Level() == 0 && x.isOptimal {
		rx.noteRootSolution()
	}
	rx.noteGain(status)
	if status == simplex.Infeasible || status == simplex.CutOff {
		learned := rx.learnProof(status)
		rx.merit.noteYield(learned)
		return learned
	}
	learned := (rx.s.Level() == 0 || status == simplex.Optimal) && x.mightPush(rx.s) && rx.learnProof(status)
	if x.isOptimal && rx.s.Level() > 0 {
		rx.merit.noteYield(learned)
	}
	if rx.s.Level() == 0 && rx.cutter.judgeTrial() || x.isOptimal && !learned && (rx.admitViolated() || rx.cutter.cut()) {
		x.isOptimal = false
	}
	return learned || !x.isOptimal
}

// learnProof learns the row that the relaxation proves, if that is violated or pushes.
func (rx *Relaxation) learnProof(status simplex.Status) bool {
	s, c, x := rx.s, &rx.row, rx.lp
	if !x.prove(s, status) {
		return false
	}
	if x.shorten(proofBits); !rx.loadSum(x) {
		return false
	}
	c.Saturate()
	if c.Slack < 0 {
		s.Counters.RelaxationConflicts++
	} else if !rx.pushesNow() {
		return false
	}
	s.Counters.RelaxationRows++
	rx.pool.Learn(c, c.Slack)
	return true
}

// pushesNow reports whether the row moves a bound.
func (rx *Relaxation) pushesNow() bool {
	for i := range rx.row.Terms {
		if t := &rx.row.Terms[i]; t.Coef*(t.Height(rx.s.Max(t.Var))-t.Reached) > rx.row.Slack {
			return true
		}
	}
	return false
}
