package simplex

import "math"

// pivoting is the scratch space of a pivot.
type pivoting struct {
	// shift is what the moves of variables outside the basis have left the rows short of.
	shift   []float64
	shifted bool

	rho, tau, entering []float64 // by slot
	alpha              []float64 // by column, and 0 between pivots
	touched            []int32
	pivotRow           []Entry // over the variables outside the basis
	candidates         []candidate
	passed             []int32
}

// move gives a variable outside the basis another value; settle lets the basis follow.
func (p *Program) move(j int32, to float64) {
	if v := &p.vars[j]; to != v.value {
		p.addColumn(p.shift, v.value-to, j)
		v.value, p.shifted = to, true
	}
}

func (p *Program) settle() {
	if !p.shifted {
		return
	}
	p.solve(p.shift)
	for place, by := range p.shift {
		if by != 0 {
			p.vars[p.basic[place]].value += by
		}
	}
	clear(p.shift)
	p.shifted = false
	p.Work += len(p.shift)
}

// leaving returns the place whose variable is furthest out of bounds, by steepest
// edge, with 1 if it is above them and −1 if below.
func (p *Program) leaving() (place int32, sign float64) {
	place = nowhere
	var best float64
	for i, j := range p.basic {
		v := &p.vars[j]
		by := v.value - v.hi
		if by <= feasible {
			if by = v.value - v.lo; by >= -feasible {
				continue
			}
		}
		if by*by > best*v.weight {
			place, best, sign = int32(i), by*by/v.weight, math.Copysign(1, by)
		}
	}
	p.Work += 3 * len(p.basic)
	return place, sign
}

// inverseRow sets rho to a multiple of a row of the inverse.
func (p *Program) inverseRow(place int32, factor float64) {
	p.rho = zeroed(p.rho, len(p.active))
	p.rho[place] = factor
	p.solveTransposed(p.rho)
}

// pivot takes the variable in the given place to the bound that it breaks. It reports
// false if nothing can, and rho then proves that.
func (p *Program) pivot(place int32, sign float64) bool {
	out := p.basic[place]
	leaving, bound := &p.vars[out], p.vars[out].lo
	if sign > 0 {
		bound = leaving.hi
	}
	p.inverseRow(place, sign)
	length := p.computePivotRow()
	in, ok := p.ratioTest(math.Abs(leaving.value - bound))
	if !ok {
		return false
	}
	p.entering = zeroed(p.entering, len(p.active))
	p.addColumn(p.entering, 1, in.index)
	p.solve(p.entering)
	element := p.entering[place]
	if math.Abs(math.Abs(element)-in.size) > 1e-6*in.size {
		// Rounding errors have built up.
		if p.changed = true; p.updates > 0 || element == 0 {
			return true
		}
	}
	for _, e := range p.pivotRow {
		p.vars[e.Index].reduced -= float64(in.ratio * e.Value)
	}
	for _, j := range p.passed {
		if v := &p.vars[j]; v.value == v.lo {
			p.move(j, v.hi)
		} else {
			p.move(j, v.lo)
		}
	}
	p.settle()
	step := (leaving.value - bound) / element
	p.update(place, sign, step, length)
	leaving.value, leaving.reduced, leaving.place = bound, -in.ratio*sign, nowhere
	v := &p.vars[in.index]
	v.value, v.reduced, v.weight = v.value+step, 0, max(length/(element*element), leastWeight)
	p.seat(in.index, place)
	if i := int(in.index) - len(p.costs); i >= 0 {
		p.rows[i].lastUsed = p.solves
	}
	return true
}

const leastWeight = 1e-6

// update moves the basic variables by step along the entering column, weighs them
// anew, and adds the column's eta. length is the squared length of rho.
func (p *Program) update(place int32, sign, step, length float64) {
	p.tau = append(p.tau[:0], p.rho...)
	p.solve(p.tau)
	inverse, before := 1/p.entering[place], len(p.etas.entries)
	for i, a := range p.entering {
		if math.Abs(a) < negligible || int32(i) == place {
			continue
		}
		v, ratio := &p.vars[p.basic[i]], a*inverse
		v.value -= float64(step * a)
		v.weight = max(v.weight+float64(ratio*(float64(ratio*length)-float64(2*sign*p.tau[i]))), leastWeight)
		p.etas.entries = append(p.etas.entries, Entry{int32(i), a})
	}
	p.etas.finish(place, inverse)
	p.updates++
	p.updateWork += 2*(len(p.etas.entries)-p.factored) + 8*p.updates
	p.Work += 2*len(p.entering) + 6*(len(p.etas.entries)-before) + 100
}

// computePivotRow multiplies rho by the variables outside the basis, and returns its
// squared length.
func (p *Program) computePivotRow() (length float64) {
	row, touched, alpha := p.pivotRow[:0], p.touched[:0], p.alpha
	for slot, weight := range p.rho {
		if math.Abs(weight) < negligible {
			continue
		}
		length += float64(weight * weight)
		i := p.active[slot]
		if p.vars[p.logical(i)].place == nowhere {
			row = append(row, Entry{p.logical(i), weight})
		}
		p.Work += 8 + 2*len(p.rows[i].entries)
		for _, e := range p.rows[i].entries {
			if alpha[e.Index] == 0 {
				touched = append(touched, e.Index)
			}
			alpha[e.Index] += float64(weight * e.Value)
		}
	}
	for _, j := range touched {
		if math.Abs(alpha[j]) > negligible && p.vars[j].place == nowhere {
			row = append(row, Entry{j, alpha[j]})
		}
		alpha[j] = 0
	}
	p.pivotRow, p.touched = row, touched
	p.Work += len(p.rho) + 4*len(touched) + 6*len(row)
	return length
}

// candidate is a variable that may enter the basis.
type candidate struct {
	ratio, size float64
	index       int32
}

// ratioTest takes the long step: it passes each variable that can go to its other
// bound without mending the violation. It fails if all of them can. Among those that
// tie it takes the largest pivot.
func (p *Program) ratioTest(violation float64) (best candidate, found bool) {
	heap := p.candidates[:0]
	for _, e := range p.pivotRow {
		v := &p.vars[e.Index]
		size, reduced := e.Value, v.reduced
		if v.value != v.lo {
			size, reduced = -size, -reduced
		}
		if size > leastPivot && v.lo < v.hi {
			heap = append(heap, candidate{max(reduced, 0) / size, size, e.Index})
		}
	}
	p.candidates, p.passed = heap, p.passed[:0]
	p.Work += 10 * len(heap)
	for i := len(heap)/2 - 1; i >= 0; i-- {
		sink(heap, i)
	}
	for limit := math.Inf(1); len(heap) > 0 && heap[0].ratio <= limit; {
		next, last := heap[0], len(heap)-1
		heap[0] = heap[last]
		heap = heap[:last]
		sink(heap, 0)
		p.Work += 30
		v := &p.vars[next.index]
		if violation -= float64(next.size * (v.hi - v.lo)); violation > feasible {
			p.passed = append(p.passed, next.index)
			continue
		}
		if limit = min(limit, next.ratio+dualFeasible/next.size); next.size > best.size {
			best, found = next, true
		}
	}
	return best, found
}

func sink(heap []candidate, at int) {
	for child := 2*at + 1; child < len(heap); at, child = child, 2*child+1 {
		if child+1 < len(heap) && heap[child+1].ratio < heap[child].ratio {
			child++
		}
		if heap[at].ratio <= heap[child].ratio {
			return
		}
		heap[at], heap[child] = heap[child], heap[at]
	}
}
