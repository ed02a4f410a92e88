package simplex

import "math"

// maxBasis bounds the side of the inverse, and so its memory and the cost of a pivot.
const maxBasis = 1000

// basis is as many tight rows as basic columns, and the inverse of where they cross.
type basis struct {
	rows, columns []int32
	duals         []float64 // by the place of a row
	// inverse[i][j] is how far column j rises when the bound of row i rises by 1.
	// Lines past the size of the basis are spare storage.
	inverse    [][]float64
	rho, shift []float64
}

func (b *basis) empty() { b.rows, b.columns, b.duals = b.rows[:0], b.columns[:0], b.duals[:0] }

// zeroed makes a buffer as long as the basis, and full of zeros.
func (b *basis) zeroed(buffer *[]float64) []float64 {
	*buffer = append((*buffer)[:0], make([]float64, len(b.rows))...)
	return *buffer
}

func (p *Program) addMultiple(dst []float64, factor float64, src []float64) {
	if math.Abs(factor) <= negligible {
		return
	}
	p.Work += len(dst)
	src = src[:len(dst)]
	for i := range dst {
		dst[i] += factor * src[i]
	}
}

// solveColumn returns the combination of the basic columns that equals column j
// on the rows of the basis.
func (p *Program) solveColumn(j int32) []float64 {
	u := p.zeroed(&p.shift)
	for _, e := range p.columns[j].entries {
		if place := p.rows[e.Index].place; place != outside {
			p.addMultiple(u, e.Value, p.inverse[place])
		}
	}
	return u
}

// grow adds row i, for which rho has been computed, and column j.
func (p *Program) grow(i, j int32, dual float64) {
	u, size, element := p.solveColumn(j), len(p.basis.rows), p.columns[j].pivotElement
	for place, weight := range p.rho {
		p.addMultiple(p.inverse[place], weight/element, u)
		p.inverse[place] = append(p.inverse[place], -weight/element)
	}
	if size == len(p.inverse) {
		p.inverse = append(p.inverse, nil)
	}
	line := p.inverse[size][:0]
	for _, v := range u {
		line = append(line, -v/element)
	}
	p.inverse[size] = append(line, 1/element)
	p.basis.rows, p.basis.columns, p.duals = append(p.basis.rows, i), append(p.basis.columns, j), append(p.duals, dual)
	p.rows[i].place, p.columns[j].place = int32(size), int32(size)
}

// replaceRow puts row i, for which rho has been computed, in the given place.
func (p *Program) replaceRow(place, i int32, dual float64) {
	line, factor := p.inverse[place], 1/p.rho[place]
	for k := range line {
		line[k] *= factor
	}
	for other, weight := range p.rho {
		if other != int(place) {
			p.addMultiple(p.inverse[other], -weight, line)
		}
	}
	p.release(place)
	p.basis.rows[place], p.duals[place], p.rows[i].place = i, dual, place
}

func (p *Program) release(place int32) {
	i := p.basis.rows[place]
	r := &p.rows[i]
	if r.place = outside; !r.suspects {
		r.suspects, p.suspects = true, append(p.suspects, i)
	}
}

// replaceColumn puts column j in the given place.
func (p *Program) replaceColumn(place, j int32) {
	u := p.solveColumn(j)
	for _, line := range p.inverse[:len(u)] {
		factor := line[place] / u[place]
		p.addMultiple(line, -factor, u)
		line[place] = factor
	}
	p.columns[p.basis.columns[place]].place = outside
	p.basis.columns[place], p.columns[j].place = j, place
}

// shrink removes a row and a column, and moves the last of each into their places.
func (p *Program) shrink(rowPlace, columnPlace int32) {
	last, gone := len(p.basis.rows)-1, p.inverse[rowPlace]
	for i, line := range p.inverse[:last+1] {
		if i != int(rowPlace) {
			p.addMultiple(line, -line[columnPlace]/gone[columnPlace], gone)
			line[columnPlace] = line[last]
			p.inverse[i] = line[:last]
		}
	}
	p.inverse[rowPlace], p.inverse[last] = p.inverse[last], gone

	p.rows[p.basis.rows[last]].place = rowPlace
	p.release(rowPlace)
	p.basis.rows[rowPlace], p.duals[rowPlace] = p.basis.rows[last], p.duals[last]

	p.columns[p.basis.columns[last]].place = columnPlace
	p.columns[p.basis.columns[columnPlace]].place = outside
	p.basis.columns[columnPlace] = p.basis.columns[last]
	p.basis.rows, p.basis.columns, p.duals = p.basis.rows[:last], p.basis.columns[:last], p.duals[:last]
}
