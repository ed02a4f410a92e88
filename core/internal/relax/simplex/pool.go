package simplex

import (
	"cmp"
	"math"
	"slices"
)

// pool is all the rows, and which of them are active: those have a slot each.
type pool struct {
	rows    []row
	entries int
	readers [][]Entry // by column: its entries in all rows
	checked []float64 // by column: its value when the rows were last checked
	// suspects are the idle rows that the checked values may violate.
	suspects []int32
	violated []Entry
	solves   int

	active  []int32 // by slot
	changed bool    // the active rows, since the basis was factored
	// The entries of column j in the active rows, by slot, start at starts[j].
	starts  []int32
	columns []Entry
}

type row struct {
	entries  []Entry
	scale    float64
	activity float64 // under the checked values
	lo, hi   float64
	lastUsed int   // the latest solve in which it was tight
	slot     int32 // or nowhere
	suspect  bool
}

// idleSolves is how long a row stays active without being tight.
const idleSolves = 60

func (p *Program) logical(i int32) int32 { return int32(len(p.costs)) + i }

// AddRow adds a row, at any time. The program keeps its entries.
func (p *Program) AddRow(given Row) {
	var greatest float64
	for _, e := range given.Entries {
		greatest = max(greatest, math.Abs(e.Value)*p.scale[e.Index])
	}
	i, scale := int32(len(p.rows)), 1/greatest
	r := row{entries: given.Entries, scale: scale, lo: given.Lo * scale, hi: given.Hi * scale, slot: nowhere, suspect: true}
	for k := range r.entries {
		e := &r.entries[k]
		e.Value *= scale * p.scale[e.Index]
		p.readers[e.Index] = append(p.readers[e.Index], Entry{i, e.Value})
		r.activity += float64(e.Value * p.checked[e.Index])
	}
	p.rows, p.suspects = append(p.rows, r), append(p.suspects, i)
	p.vars = append(p.vars, variable{lo: -r.hi, hi: -r.lo, place: nowhere})
	p.entries += len(r.entries)
	p.Work += 16 * len(r.entries)
}

// IsTight reports whether the solution rests on a row.
func (p *Program) IsTight(i int32) bool {
	return p.rows[i].slot != nowhere && p.vars[p.logical(i)].place == nowhere
}

// Forget removes a row. Its index is not used again.
func (p *Program) Forget(i int32) {
	r := &p.rows[i]
	for _, e := range r.entries {
		p.Work += len(p.readers[e.Index])
		p.readers[e.Index] = slices.DeleteFunc(p.readers[e.Index], func(reader Entry) bool { return reader.Index == i })
	}
	p.entries -= len(r.entries)
	p.changed = p.changed || r.slot != nowhere
	*r = row{slot: r.slot}
}

func (r *row) violation() float64 { return max(r.activity-r.hi, r.lo-r.activity) }

// activateViolated gives slots to the rows that the solution violates most, and
// reports whether there were any.
func (p *Program) activateViolated() bool {
	p.check()
	kept, violated := p.suspects[:0], p.violated[:0]
	for _, i := range p.suspects {
		r := &p.rows[i]
		if r.suspect = r.slot == nowhere && r.violation() > 10*feasible; r.suspect {
			kept, violated = append(kept, i), append(violated, Entry{i, r.violation()})
		}
	}
	p.Work += 4 * len(p.suspects)
	p.suspects, p.violated = kept, violated
	if most := 100 + len(p.active)/2; len(violated) > most {
		slices.SortFunc(violated, func(a, b Entry) int { return cmp.Or(cmp.Compare(b.Value, a.Value), cmp.Compare(a.Index, b.Index)) })
		p.Work += 40 * len(violated)
		violated = violated[:most]
	}
	for _, e := range violated {
		r, v, slot := &p.rows[e.Index], &p.vars[p.logical(e.Index)], int32(len(p.active))
		r.slot, r.lastUsed, v.place, v.weight, v.reduced = slot, p.solves, slot, 1, 0
		p.active, p.basic, p.changed = append(p.active, e.Index), append(p.basic, p.logical(e.Index)), true
	}
	return len(violated) > 0
}

// check brings the activities up to date with the solution.
func (p *Program) check() {
	p.Work += len(p.checked)
	for j, old := range p.checked {
		by := p.vars[j].value - old
		if math.Abs(by) < feasible/100 {
			continue
		}
		p.checked[j] = p.vars[j].value
		p.Work += 3 * len(p.readers[j])
		for _, e := range p.readers[j] {
			r := &p.rows[e.Index]
			if r.activity += float64(e.Value * by); !r.suspect && (r.activity > r.hi+feasible || r.activity < r.lo-feasible) {
				r.suspect, p.suspects = true, append(p.suspects, e.Index)
			}
		}
	}
}

// reslot drops the idle rows, numbers the others again, and lists them by column.
func (p *Program) reslot() {
	kept := p.active[:0]
	for _, i := range p.active {
		r, v := &p.rows[i], &p.vars[p.logical(i)]
		if v.place == nowhere {
			r.lastUsed = p.solves
		}
		if r.slot = int32(len(kept)); r.lastUsed+idleSolves >= p.solves && r.entries != nil {
			kept = append(kept, i)
			continue
		}
		if r.slot = nowhere; v.place != nowhere {
			p.basic[v.place], v.place = nowhere, nowhere
		}
		if !r.suspect {
			r.suspect, p.suspects = true, append(p.suspects, i)
		}
	}
	p.active, p.changed = kept, false
	p.basic = slices.DeleteFunc(p.basic, func(j int32) bool { return j == nowhere })

	clear(p.starts)
	for _, i := range p.active {
		for _, e := range p.rows[i].entries {
			p.starts[e.Index]++
		}
	}
	var end int32
	for j, count := range p.starts {
		end += count
		p.starts[j] = end
	}
	p.columns = slices.Grow(p.columns[:0], int(end))[:end]
	for slot, i := range p.active {
		for _, e := range p.rows[i].entries {
			p.starts[e.Index]--
			p.columns[p.starts[e.Index]] = Entry{int32(slot), e.Value}
		}
	}
	p.Work += len(p.starts) + 4*int(end) + 4*len(p.active)
}

// column returns the entries of a column in the active rows.
func (p *Program) column(j int32) []Entry { return p.columns[p.starts[j]:p.starts[j+1]] }

// addColumn adds a multiple of the column of any variable to a vector of slots.
func (p *Program) addColumn(dst []float64, factor float64, j int32) {
	if i := int(j) - len(p.costs); i >= 0 {
		dst[p.rows[i].slot] += factor
		return
	}
	entries := p.column(j)
	p.Work += 4 + len(entries)
	for _, e := range entries {
		dst[e.Index] += float64(factor * e.Value)
	}
}
