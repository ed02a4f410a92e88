package simplex

import (
	"math"
	"math/bits"
)

// tableau computes the pivot row. It leaves out the fixed columns, which are most of
// them deep in a search: their reduced costs lapse, and are found again when needed.
type tableau struct {
	movable []uint64  // the columns that are neither basic nor fixed
	reached []uint64  // the columns in the rows of rho
	alpha   []float64 // by column: 0 between pivots if it is movable, and otherwise rubbish
	// pivotRow is over the movable columns, and the logicals outside the basis.
	pivotRow []Entry
}

func (t *tableau) isMovable(j int32) bool { return t.movable[j>>6]&(1<<(j&63)) != 0 }

// classify is called when a variable has new bounds, or has entered or left the basis.
func (p *Program) classify(j int32) {
	if int(j) >= len(p.costs) {
		return
	}
	p.movable[j>>6] &^= 1 << (j & 63)
	if v := &p.vars[j]; v.place == nowhere && v.lo < v.hi {
		p.movable[j>>6] |= 1 << (j & 63)
		p.alpha[j] = 0
	}
}

// reducedCost returns that of a column, even if it has lapsed.
func (p *Program) reducedCost(j int32) float64 {
	if v := &p.vars[j]; v.place != nowhere || p.isMovable(j) {
		return v.reduced
	}
	reduced, column := p.costs[j], p.columns.at(j)
	for _, e := range column {
		reduced += float64(e.Value * p.vars[p.logical(p.active[e.Index])].reduced)
	}
	p.Work += 10 + 4*len(column)
	return reduced
}

// computePivotRow multiplies rho by the rows.
func (p *Program) computePivotRow() {
	row, alpha, entries := p.pivotRow[:0], p.alpha, 0
	// Past this many entries it is cheaper to look at every movable column than to mark them.
	dense := len(alpha) / 2
	for _, weight := range p.rho {
		i := p.active[weight.Index]
		if p.vars[p.logical(i)].place == nowhere {
			row = append(row, Entry{p.logical(i), weight.Value})
		}
		given := p.rows[i].entries
		if entries += len(given); entries <= dense {
			scatter(alpha, p.reached, weight.Value, given)
		} else {
			accumulate(alpha, weight.Value, given)
		}
	}
	visited := 0
	for w, word := range p.movable {
		if entries <= dense {
			word &= p.reached[w]
		}
		for visited += bits.OnesCount64(word); word != 0; word &= word - 1 {
			j := int32(w<<6 + bits.TrailingZeros64(word))
			if math.Abs(alpha[j]) > negligible {
				row = append(row, Entry{j, alpha[j]})
			}
			alpha[j] = 0
		}
	}
	clear(p.reached)
	p.pivotRow = row
	p.Work += 24*len(p.rho) + 2*entries + 2*len(p.movable) + 5*visited
}

func accumulate(x []float64, factor float64, entries []Entry) {
	for _, e := range entries {
		x[e.Index] += float64(factor * e.Value)
	}
}
