package simplex

import (
	"cmp"
	"math"
	"slices"
)

// basis is a variable for each slot, and the inverse of their columns as a product:
// the factors L and U, and then one eta for each pivot since.
type basis struct {
	basic   []int32 // by place. Factoring gives each variable the place of its pivot's slot.
	etas    etaFile
	updates int
	// Once the updates have cost more than factoring did, it is done again.
	factored, factorWork, updateWork int

	upper    etaFile
	waiting  []int32 // the columns that have no pivot yet
	inRow    []int32 // by slot: the waiting columns in it
	inColumn []int32 // by column: its entries in slots that have no pivot yet; 0 unless it waits
	queue    []int32
	dense    []float64
	filled   []int32
}

// eta divides x[place] by the pivot, and subtracts that multiple of its entries from x.
type eta struct {
	inverse           float64 // of the pivot
	place, start, end int32
}

type etaFile struct {
	all     []eta
	entries []Entry
}

func (f *etaFile) empty() { f.all, f.entries = f.all[:0], f.entries[:0] }

// finish makes an eta of the entries that were appended since the last.
func (f *etaFile) finish(place int32, inverse float64) {
	var start int32
	if n := len(f.all); n > 0 {
		start = f.all[n-1].end
	}
	if end := int32(len(f.entries)); end > start || inverse != 1 {
		f.all = append(f.all, eta{inverse, place, start, end})
	}
}

// solve multiplies x by the inverse.
func (p *Program) solve(x []float64) {
	work := len(p.etas.all)
	for _, t := range p.etas.all {
		v := x[t.place]
		if v == 0 {
			continue
		}
		if math.Abs(v) < negligible {
			x[t.place] = 0
			continue
		}
		v *= t.inverse
		x[t.place] = v
		work += 4 + int(t.end-t.start)
		for _, e := range p.etas.entries[t.start:t.end] {
			x[e.Index] -= float64(v * e.Value)
		}
	}
	p.Work += work
}

// solveTransposed multiplies x by the inverse from the left.
func (p *Program) solveTransposed(x []float64) {
	for i := len(p.etas.all) - 1; i >= 0; i-- {
		t := &p.etas.all[i]
		v := x[t.place]
		for _, e := range p.etas.entries[t.start:t.end] {
			v -= float64(x[e.Index] * e.Value)
		}
		x[t.place] = v * t.inverse
	}
	p.Work += 4*len(p.etas.all) + len(p.etas.entries)
}

func (p *Program) isStale() bool { return p.changed || p.updateWork > p.factorWork }

// refactor factors the basis, and computes the solution from scratch.
func (p *Program) refactor() {
	work := p.Work
	p.reslot()
	p.factor()
	p.computeReducedCosts()
	p.shift, p.shifted = zeroed(p.shift, len(p.active)), true
	for slot, i := range p.active {
		if v := &p.vars[p.logical(i)]; v.place == nowhere {
			v.value = v.restingValue()
			p.shift[slot] -= v.value
		}
	}
	for j := range p.costs {
		if v := &p.vars[j]; v.place == nowhere {
			if v.value = v.restingValue(); v.value != 0 {
				p.addColumn(p.shift, -v.value, int32(j))
			}
		}
	}
	for _, j := range p.basic {
		p.vars[j].value = 0
	}
	p.Work += 4 * (len(p.costs) + len(p.active))
	p.updates, p.factored, p.factorWork, p.updateWork = 0, len(p.etas.entries), p.Work-work, 0
}

func (p *Program) computeReducedCosts() {
	duals := zeroed(p.rho, len(p.active))
	p.rho = duals
	for j, cost := range p.costs {
		if p.vars[j].reduced = cost; p.vars[j].place != nowhere {
			duals[p.vars[j].place] = cost
		}
	}
	p.solveTransposed(duals)
	for slot, i := range p.active {
		if p.vars[p.logical(i)].reduced = -duals[slot]; duals[slot] != 0 {
			p.Work += 2 * len(p.rows[i].entries)
			for _, e := range p.rows[i].entries {
				p.vars[e.Index].reduced -= float64(duals[slot] * e.Value)
			}
		}
	}
	for _, j := range p.basic {
		p.vars[j].reduced = 0
	}
}

// factor peels off the triangular parts of the basis, and eliminates the rest column
// by column. A column that depends on the others makes way for a logical.
func (p *Program) factor() {
	m, n := len(p.active), int32(len(p.costs))
	p.etas.empty()
	p.upper.empty()
	p.waiting, p.inRow, p.dense = p.waiting[:0], zeroed(p.inRow, m), zeroed(p.dense, m)
	p.inColumn = slices.Grow(p.inColumn[:0], int(n))[:n]
	for place, j := range p.basic {
		if p.basic[place] = nowhere; j < n {
			p.waiting, p.vars[j].place = append(p.waiting, j), nowhere
		}
	}
	p.basic = p.basic[:m] // a tight row that was forgotten leaves a column too many
	for slot, i := range p.active {
		if p.vars[n+i].place != nowhere {
			p.seat(n+i, int32(slot))
		}
	}
	for _, j := range p.waiting {
		for _, e := range p.column(j) {
			if p.basic[e.Index] == nowhere {
				p.inRow[e.Index]++
				p.inColumn[j]++
			}
		}
	}
	p.peelColumns()
	p.peelRows()
	p.waiting = slices.DeleteFunc(p.waiting, func(j int32) bool { return p.inColumn[j] == 0 })
	slices.SortFunc(p.waiting, func(a, b int32) int { return cmp.Or(cmp.Compare(p.inColumn[a], p.inColumn[b]), cmp.Compare(a, b)) })
	p.Work += 8*m + 30*len(p.waiting)
	first := len(p.etas.all)
	for _, j := range p.waiting {
		p.eliminate(j, nowhere, first)
	}
	for slot, j := range p.basic {
		if j == nowhere {
			p.seat(n+p.active[slot], int32(slot))
			p.vars[n+p.active[slot]].weight = 1
		}
	}
	for _, t := range slices.Backward(p.upper.all) {
		p.etas.entries = append(p.etas.entries, p.upper.entries[t.start:t.end]...)
		p.etas.finish(t.place, t.inverse)
	}
}

func (p *Program) seat(j, place int32) { p.basic[place], p.vars[j].place = j, place }

// peelColumns pivots on the columns that have one entry left.
func (p *Program) peelColumns() {
	p.queue = p.queue[:0]
	for _, j := range p.waiting {
		if p.inColumn[j] == 1 {
			p.queue = append(p.queue, j)
		}
	}
	for k := 0; k < len(p.queue); k++ {
		j := p.queue[k]
		if p.inColumn[j] != 1 || !p.eliminate(j, nowhere, len(p.etas.all)) {
			continue
		}
		entries := p.rows[p.active[p.vars[j].place]].entries
		p.Work += len(entries)
		for _, e := range entries {
			if p.inColumn[e.Index] > 0 {
				if p.inColumn[e.Index]--; p.inColumn[e.Index] == 1 {
					p.queue = append(p.queue, e.Index)
				}
			}
		}
	}
}

// peelRows pivots in the slots that have one column left.
func (p *Program) peelRows() {
	p.queue = p.queue[:0]
	for slot, count := range p.inRow {
		if count == 1 {
			p.queue = append(p.queue, int32(slot))
		}
	}
	for k := 0; k < len(p.queue); k++ {
		slot := p.queue[k]
		if p.inRow[slot] != 1 || p.basic[slot] != nowhere {
			continue
		}
		entries := p.rows[p.active[slot]].entries
		p.Work += len(entries)
		at := slices.IndexFunc(entries, func(e Entry) bool { return p.inColumn[e.Index] > 0 })
		if at < 0 || math.Abs(entries[at].Value) < 1e-4 {
			continue
		}
		p.eliminate(entries[at].Index, slot, len(p.etas.all))
		for _, e := range p.column(entries[at].Index) {
			if p.inRow[e.Index] == 1 {
				p.queue = append(p.queue, e.Index)
			}
		}
	}
}

// eliminate adds column j to the factors, with its pivot in the given slot or else
// where it sees fit. Only the etas from first on can touch it.
func (p *Program) eliminate(j, slot int32, first int) bool {
	x, filled := p.dense, p.filled[:0]
	p.inColumn[j] = 0
	for _, e := range p.column(j) {
		x[e.Index], filled = e.Value, append(filled, e.Index)
		p.inRow[e.Index]--
	}
	for _, t := range p.etas.all[first:] {
		if v := x[t.place]; v != 0 {
			p.Work += 2 * int(t.end-t.start)
			for _, e := range p.etas.entries[t.start:t.end] {
				if x[e.Index] == 0 {
					filled = append(filled, e.Index)
				}
				x[e.Index] -= float64(v * e.Value)
			}
		}
	}
	p.filled = filled
	p.Work += 20 + 8*len(filled) + len(p.etas.all) - first
	if slot == nowhere {
		slot = p.choosePivot()
	}
	if slot == nowhere {
		for _, i := range filled {
			x[i] = 0
		}
		return false
	}
	inverse := 1 / x[slot]
	x[slot] = 0
	for _, i := range filled {
		switch v := x[i]; {
		case math.Abs(v) < negligible:
		case p.basic[i] == nowhere:
			p.etas.entries = append(p.etas.entries, Entry{i, v * inverse})
		default:
			p.upper.entries = append(p.upper.entries, Entry{i, v})
		}
		x[i] = 0
	}
	p.etas.finish(slot, 1)
	p.upper.finish(slot, inverse)
	p.seat(j, slot)
	return true
}

// choosePivot returns the sparsest free slot where the dense column is not small.
func (p *Program) choosePivot() int32 {
	var greatest float64
	for _, i := range p.filled {
		if p.basic[i] == nowhere {
			greatest = max(greatest, math.Abs(p.dense[i]))
		}
	}
	best, least := int32(nowhere), max(greatest/10, leastPivot/100)
	for _, i := range p.filled {
		if p.basic[i] == nowhere && math.Abs(p.dense[i]) >= least && (best == nowhere || p.inRow[i] < p.inRow[best]) {
			best = i
		}
	}
	return best
}
