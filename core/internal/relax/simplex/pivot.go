package simplex

import "math"

// pivoting is the scratch space of a pivot.
type pivoting struct {
	// shift is what the moves of variables outside the basis have left the slots short of.
	shift []Entry

	rho              []Entry   // a row of the inverse, by slot
	entering, vector []Entry   // by place
	tau              []float64 // by place: the inverse times rho, and 0 between pivots

	candidates, passed []candidate
}

// move gives a variable outside the basis another value; settle lets the basis follow.
func (p *Program) move(j int32, to float64) {
	if v := &p.vars[j]; to != v.value {
		p.shift = p.appendColumn(p.shift, v.value-to, j)
		v.value = to
		p.noteMoved(j, v)
	}
}

func (p *Program) settle() {
	if len(p.shift) == 0 {
		return
	}
	p.vector, p.shift = p.factors.solve(p.vector, p.shift), p.shift[:0]
	for _, e := range p.vector {
		j := p.basic[e.Index]
		v := &p.vars[j]
		v.value += e.Value
		p.noteMoved(j, v)
		p.price(e.Index, v)
	}
	p.Work += 10 * len(p.vector)
}

// inverseRow sets rho to a multiple of a row of the inverse, and returns its squared length.
func (p *Program) inverseRow(place int32, factor float64) (length float64) {
	p.rho = p.factors.solveTransposed(p.rho, []Entry{{place, factor}})
	for _, e := range p.rho {
		length += float64(e.Value * e.Value)
	}
	return length
}

// pivot takes the variable in the given place to the bound that it breaks. It reports
// false if nothing can, and rho then proves that.
func (p *Program) pivot(place int32) bool {
	out := p.basic[place]
	leaving := &p.vars[out]
	bound, sign := leaving.lo, -1.0
	if leaving.value > leaving.hi {
		bound, sign = leaving.hi, 1
	}
	length := p.inverseRow(place, sign)
	p.computePivotRow()
	in, ok := p.ratioTest(math.Abs(leaving.value - bound))
	if !ok {
		return false
	}
	element := p.computeEntering(in.index, place)
	if math.Abs(math.Abs(element)-in.size) > 1e-6*in.size {
		// Rounding errors have built up.
		if p.unfactored = true; len(p.factors.etas) > 0 || element == 0 {
			return true
		}
	}
	if in.ratio != 0 {
		for _, e := range p.pivotRow {
			p.vars[e.Index].reduced -= float64(in.ratio * e.Value)
		}
	}
	p.flipPassed()
	step := (leaving.value - bound) / element
	p.stepAlong(step, sign, element, length)
	leaving.value, leaving.reduced, leaving.place = bound, -in.ratio*sign, nowhere
	v := &p.vars[in.index]
	v.value, v.reduced, v.weight = v.value+step, 0, max(length/(element*element), leastWeight)
	p.seat(in.index, place)
	p.classify(in.index)
	p.classify(out)
	p.noteMoved(in.index, v)
	p.price(place, v)
	if i := int(in.index) - len(p.costs); i >= 0 {
		p.rows[i].lastUsed = p.solves
	}
	p.unfactored = !p.factors.update(place, element) || p.unfactored
	p.Pivots++
	p.Work += 200 + 2*len(p.pivotRow)
	return true
}

// computeEntering multiplies the inverse by the column of j, and returns the entry in the given place.
func (p *Program) computeEntering(j, place int32) float64 {
	p.vector = p.appendColumn(p.vector[:0], 1, j)
	p.entering = p.factors.solveEntering(p.entering, p.vector)
	for _, e := range p.entering {
		if e.Index == place {
			return e.Value
		}
	}
	return 0
}

// flipPassed takes the variables that the ratio test passed to their other bounds.
func (p *Program) flipPassed() {
	for _, c := range p.passed {
		if v := &p.vars[c.index]; v.value == v.lo {
			p.move(c.index, v.hi)
		} else {
			p.move(c.index, v.lo)
		}
	}
	p.settle()
}

// stepAlong moves the basic variables by step along the entering column, and weighs
// them anew. length is the squared length of rho.
func (p *Program) stepAlong(step, sign, element, length float64) {
	p.vector = p.factors.solve(p.vector, p.rho)
	if len(p.tau) < len(p.basic) {
		p.tau = zeroed(p.tau, 2*len(p.basic))
	}
	for _, e := range p.vector {
		p.tau[e.Index] = e.Value
	}
	inverse := 1 / element
	for _, e := range p.entering {
		j, ratio := p.basic[e.Index], e.Value*inverse
		v := &p.vars[j]
		v.value -= float64(step * e.Value)
		if v.weight += float64(ratio * (float64(ratio*length) - float64(2*sign*p.tau[e.Index]))); !(v.weight > leastWeight) {
			v.weight = leastWeight
		}
		p.noteMoved(j, v)
		p.price(e.Index, v)
	}
	for _, e := range p.vector {
		p.tau[e.Index] = 0
	}
	p.Work += 2*len(p.vector) + 14*len(p.entering)
}
