package simplex

import (
	"cmp"
	"math"
	"slices"
)

// pool is all the rows, and which of them are active: those have a slot each.
type pool struct {
	rows      []row
	levels    []level // by row
	entries   int
	forgotten int       // the entries of forgotten rows that are still among the readers
	readers   [][]Entry // by column: its entries in all rows
	checked   []float64 // by column: its value when the rows were last checked
	moved     []int32   // the columns that may have another by now
	// suspects are the idle rows that the checked values may violate.
	suspects []int32
	violated []Entry
	solves   int

	active  []int32 // by slot
	columns lists   // the active rows by column, with their slots
}

type row struct {
	entries  []Entry // nil once it is forgotten
	scale    float64
	lastUsed int   // the latest solve in which it was tight
	slot     int32 // or nowhere
}

// level is the part of a row that a check reads.
type level struct {
	activity float64 // under the checked values
	lo, hi   float64
	watched  bool // it is neither active nor a suspect
}

func (l *level) violation() float64 { return max(l.activity-l.hi, l.lo-l.activity) }

// idleSolves is how long a row stays active without being tight.
const idleSolves = 60

func (p *Program) logical(i int32) int32 { return int32(len(p.costs)) + i }

// reserve makes room for the first rows at once.
func (p *Program) reserve(rows []Row) {
	n, entries := len(p.costs), 0
	counts := make([]int32, n)
	for _, r := range rows {
		entries += len(r.Entries)
		for _, e := range r.Entries {
			counts[e.Index]++
		}
	}
	p.readers, p.checked = make([][]Entry, n), make([]float64, n)
	room := make([]Entry, entries)
	for j, count := range counts {
		p.readers[j], room = room[:0:count], room[count:]
	}
	p.rows, p.levels, p.suspects = make([]row, 0, len(rows)), make([]level, 0, len(rows)), make([]int32, 0, len(rows))
}

// AddRow adds a row, at any time. The program keeps its entries.
func (p *Program) AddRow(given Row) {
	if len(given.Entries) == 0 {
		p.rows, p.levels = append(p.rows, row{slot: nowhere}), append(p.levels, level{})
		p.vars = append(p.vars, variable{place: nowhere, moved: true})
		return
	}
	var greatest float64
	for _, e := range given.Entries {
		greatest = max(greatest, math.Abs(e.Value)*p.scale[e.Index])
	}
	i, scale := int32(len(p.rows)), 1/greatest
	l := level{lo: given.Lo * scale, hi: given.Hi * scale}
	for k := range given.Entries {
		e := &given.Entries[k]
		e.Value *= scale * p.scale[e.Index]
		p.readers[e.Index] = append(p.readers[e.Index], Entry{i, e.Value})
		l.activity += float64(e.Value * p.checked[e.Index])
	}
	p.rows = append(p.rows, row{entries: given.Entries, scale: scale, slot: nowhere})
	p.levels, p.suspects = append(p.levels, l), append(p.suspects, i)
	p.vars = append(p.vars, variable{lo: -l.hi, hi: -l.lo, place: nowhere, moved: true})
	p.entries += len(given.Entries)
	p.Work += 150 + 40*len(given.Entries)
}

// IsTight reports whether the solution rests on a row.
func (p *Program) IsTight(i int32) bool {
	return p.rows[i].slot != nowhere && p.vars[p.logical(i)].place == nowhere
}

// Forget removes a row, if it is still there. Its index is not used again.
func (p *Program) Forget(i int32) {
	r, v := &p.rows[i], &p.vars[p.logical(i)]
	if r.entries == nil {
		return
	}
	p.unfactored = p.unfactored || p.IsTight(i)
	// A slack row keeps its slot until the next factoring, with nothing to violate.
	if v.lo, v.hi = math.Inf(-1), math.Inf(1); v.place != nowhere {
		p.price(v.place, v)
	}
	p.levels[i] = level{lo: v.lo, hi: v.hi}
	p.entries, p.forgotten = p.entries-len(r.entries), p.forgotten+len(r.entries)
	*r = row{slot: r.slot}
	if p.forgotten > p.entries/8 {
		for j, readers := range p.readers {
			p.readers[j] = slices.DeleteFunc(readers, func(e Entry) bool { return p.rows[e.Index].entries == nil })
		}
		p.Work += 4 * (len(p.readers) + p.entries + p.forgotten)
		p.forgotten = 0
	}
}

// activateViolated gives slots to the rows that the solution violates most, and
// reports whether there were any.
func (p *Program) activateViolated() bool {
	p.check()
	kept, violated := p.suspects[:0], p.violated[:0]
	for _, i := range p.suspects {
		switch l := &p.levels[i]; {
		case p.rows[i].slot != nowhere:
		case l.violation() > 10*feasible:
			kept, violated = append(kept, i), append(violated, Entry{i, l.violation()})
		default:
			l.watched = true
		}
	}
	p.Work += 8 * len(p.suspects)
	p.suspects, p.violated = kept, violated
	if most := 100 + len(p.active)/2; len(violated) > most {
		slices.SortFunc(violated, func(a, b Entry) int { return cmp.Or(cmp.Compare(b.Value, a.Value), cmp.Compare(a.Index, b.Index)) })
		p.Work += 120 * len(violated)
		violated = violated[:most]
	}
	for _, e := range violated {
		p.activate(e.Index)
	}
	return len(violated) > 0
}

// activate gives a row the next slot, with its logical in the basis.
func (p *Program) activate(i int32) {
	r, v, slot := &p.rows[i], &p.vars[p.logical(i)], int32(len(p.active))
	r.slot, r.lastUsed, v.place, v.weight, v.reduced, v.value = slot, p.solves, slot, 1, 0, 0
	p.active, p.basic, p.scores = append(p.active, i), append(p.basic, p.logical(i)), append(p.scores, 0)
	byPlace := p.vector[:0]
	for _, e := range r.entries {
		column := &p.vars[e.Index]
		if v.value -= float64(e.Value * column.value); column.place != nowhere {
			byPlace = append(byPlace, Entry{column.place, e.Value})
		}
		p.columns.push(e.Index, Entry{slot, e.Value})
	}
	p.price(slot, v)
	p.vector, p.unfactored = byPlace, p.unfactored || !p.factors.border(byPlace)
	p.Work += 40 + 20*len(r.entries)
}

// noteMoved is called when the value of variable j has changed.
func (p *pool) noteMoved(j int32, v *variable) {
	if !v.moved {
		v.moved, p.moved = true, append(p.moved, j)
	}
}

// check brings the activities up to date with the solution.
func (p *Program) check() {
	p.Work += 6 * len(p.moved)
	for _, j := range p.moved {
		v := &p.vars[j]
		by := v.value - p.checked[j]
		if v.moved = false; math.Abs(by) < feasible/100 {
			continue
		}
		p.checked[j] = v.value
		p.Work += 10 + 4*len(p.readers[j])
		for _, e := range p.readers[j] {
			l := &p.levels[e.Index]
			if l.activity += float64(e.Value * by); l.watched && (l.activity > l.hi+feasible || l.activity < l.lo-feasible) {
				l.watched, p.suspects = false, append(p.suspects, e.Index)
			}
		}
	}
	p.moved = p.moved[:0]
}

// dropIdleRows takes the slots from the rows that are forgotten or have long been
// slack, and numbers the others again.
func (p *Program) dropIdleRows() {
	p.Work += 10 * len(p.active)
	// A suspect may have become active since it was listed.
	p.suspects = slices.DeleteFunc(p.suspects, func(i int32) bool { return p.rows[i].slot != nowhere })
	kept, entries := p.active[:0], 0
	for _, i := range p.active {
		r, v := &p.rows[i], &p.vars[p.logical(i)]
		if v.place == nowhere {
			r.lastUsed = p.solves
		}
		if r.lastUsed+idleSolves >= p.solves && r.entries != nil {
			r.slot, kept, entries = int32(len(kept)), append(kept, i), entries+len(r.entries)
		} else {
			r.slot, v.place, p.suspects = nowhere, nowhere, append(p.suspects, i)
		}
	}
	if len(kept) < len(p.active) {
		p.active = kept
		p.columns.transpose(len(p.costs), 2, len(kept), func(slot int32) []Entry { return p.rows[kept[slot]].entries })
		p.Work += 3*len(p.costs) + 16*len(kept) + 6*entries
	}
}

// appendColumn appends a multiple of the column of any variable to a vector of slots.
func (p *Program) appendColumn(dst []Entry, factor float64, j int32) []Entry {
	if i := int(j) - len(p.costs); i >= 0 {
		return append(dst, Entry{p.rows[i].slot, factor})
	}
	entries := p.columns.at(j)
	p.Work += 10 + 2*len(entries)
	for _, e := range entries {
		dst = append(dst, Entry{e.Index, factor * e.Value})
	}
	return dst
}
