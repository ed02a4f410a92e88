package firstorder

import (
	"math"
	"slices"

	"example.com/portfolio/core/internal/relax/simplex"
)

// definition is a row that holds back a column with a cost, and is the only one that has it.
// The row is then tight, its multiplier is known, and the cost passes to its other columns. That
// keeps long sums, whose values dwarf all others, out of the saddle.
type definition struct {
	row    int32
	column simplex.Entry
}

// mostIdle is for how many saddles a row takes part without a multiplier.
const mostIdle = 3

// makeSaddle starts from the present solution, with the rows that are not idle.
func (p *Program) makeSaddle() {
	s := &p.saddle
	costs, isDefinition := p.spreadCosts()
	s.placeOf, s.primal, s.dual = make([]int32, len(p.columns)), s.primal.emptied(), s.dual.emptied()
	for j, cost := range costs {
		if c := &p.columns[j]; cost != 0 && c.lo < c.hi {
			p.place(int32(j), cost)
		}
	}
	for i := range p.rows {
		r := &p.rows[i]
		if r.idle++; r.weight != 0 || r.Lo == r.Hi {
			r.idle = 0
		}
		if r.idle <= mostIdle && !isDefinition[i] {
			p.enter(int32(i))
		}
	}
	s.scale()
	s.transpose()
	if s.balance == 0 {
		s.balance = s.firstBalance()
	}
	// Restarts come sooner again, since the solution has somewhere new to go.
	s.run, s.steps, p.isStale = 0, min(s.steps/stepsPerLook/2, 3)*stepsPerLook, false
	p.work += 40*len(s.dual.entries) + 60*(len(s.primal.points)+len(s.dual.points)) + 6*(len(p.rows)+len(p.columns))
}

func (d *side) emptied() side {
	return side{d.points[:0], d.entries[:0], d.values[:0], d.origins[:0]}
}

// place returns the place of a column in the saddle, and gives it one if need be.
func (p *Program) place(j int32, cost float64) int32 {
	s, c := &p.saddle, &p.columns[j]
	if s.placeOf[j] == 0 {
		s.primal.points = append(s.primal.points, point{lo: c.lo, hi: c.hi, cost: cost, stepped: c.value})
		s.primal.origins = append(s.primal.origins, origin{j, c.hi - c.lo})
		s.placeOf[j] = int32(len(s.primal.points))
	}
	return s.placeOf[j] - 1
}

// enter adds a row to the saddle, without its fixed columns.
func (p *Program) enter(i int32) {
	d, r := &p.saddle.dual, &p.rows[i]
	start, fixed := len(d.entries), 0.0
	for _, e := range r.Entries {
		if c := &p.columns[e.Index]; c.lo < c.hi {
			d.entries = append(d.entries, entry{float32(e.Value), p.place(e.Index, 0)})
		} else {
			fixed += float64(e.Value * c.lo)
		}
	}
	if len(d.entries) == start {
		r.weight = 0
		return
	}
	d.points = append(d.points, point{lo: r.Lo - fixed, hi: r.Hi - fixed, stepped: r.weight, end: len(d.entries)})
	d.origins = append(d.origins, origin{i, 1})
}

// spreadCosts finds the definitions, and returns the costs that they leave.
func (p *Program) spreadCosts() (costs []float64, isDefinition []bool) {
	// For a column that is in one row, the sum of the indices of its rows is that row.
	counts, sums := make([]int32, len(p.columns)), make([]int32, len(p.columns))
	count := func(i, by int32) {
		for _, e := range p.rows[i].Entries {
			counts[e.Index], sums[e.Index] = counts[e.Index]+by, sums[e.Index]+by*i
		}
	}
	for i := range p.rows {
		count(int32(i), 1)
	}
	p.work += 3 * p.entries
	costs, isDefinition, p.definitions = make([]float64, len(p.columns)), make([]bool, len(p.rows)), p.definitions[:0]
	costs[p.objective] = 1
	for waiting := []int32{p.objective}; len(waiting) > 0; waiting = waiting[1:] {
		j := waiting[0]
		if counts[j] != 1 || costs[j] == 0 {
			continue
		}
		i := sums[j]
		r := &p.rows[i]
		own := r.Entries[slices.IndexFunc(r.Entries, func(e simplex.Entry) bool { return e.Index == j })]
		weight := -costs[j] / own.Value
		if p.work += 6 * len(r.Entries); j != p.objective && !p.impliesBound(r, own, weight) {
			continue
		}
		r.weight, isDefinition[i], p.definitions = weight, true, append(p.definitions, definition{i, own})
		count(i, -1)
		for _, e := range r.Entries {
			costs[e.Index], waiting = costs[e.Index]+float64(weight*e.Value), append(waiting, e.Index)
		}
		costs[j] = 0
	}
	return costs, isDefinition
}

// impliesBound reports whether the side of a row that a multiplier stands for stops the column before its bound does.
func (p *Program) impliesBound(r *row, own simplex.Entry, weight float64) bool {
	// The other columns leave it the most room, and it is at the bound that its cost prefers.
	excess := -max(weight*r.Lo, weight*r.Hi)
	for _, e := range r.Entries {
		c := &p.columns[e.Index]
		at := [2]float64{weight * e.Value * c.lo, weight * e.Value * c.hi}
		if e == own {
			excess += max(at[0], at[1])
		} else {
			excess += min(at[0], at[1])
		}
	}
	return excess > -1e-6*math.Abs(weight)
}

// readSaddle copies the solution of the saddle, and lets the defined columns follow.
func (p *Program) readSaddle() {
	s := &p.saddle
	for k, o := range s.primal.origins {
		p.columns[o.index].value = s.primal.points[k].stepped * o.scale
	}
	for k, o := range s.dual.origins {
		p.rows[o.index].weight = s.dual.points[k].stepped * o.scale
	}
	for _, d := range slices.Backward(p.definitions) {
		r := &p.rows[d.row]
		room := r.Lo
		if r.weight > 0 {
			room = r.Hi
		}
		for _, e := range r.Entries {
			room -= float64(e.Value * p.columns[e.Index].value)
		}
		p.columns[d.column.Index].value += room / d.column.Value
	}
	p.work += 4 * (len(s.primal.points) + len(s.dual.points))
}
