package relax

import (
	"cmp"
	"slices"

	"example.com/portfolio/core/internal/engine"
)

// A relation is relaxed by its convex hull: each tuple has a column, and each value is
// the sum of its tuples. Relations that share a variable then agree on how likely each of
// its values is, which is the local polytope of graphical models.

// relation is tuples of literals, exactly one of which has all its literals true.
type relation struct {
	lits  []literal
	cells []int32 // the tuples, as indices in lits; each index belongs to one place
	width int
	// A variable with more values than all the others is a cost, and gets a single row.
	cost       int // its place, or −1
	costColumn int32
	heights    []int64 // of that column, by index in lits
}

// relationBuilder adds relations to a program that has all its named columns.
type relationBuilder struct {
	*linearProgram
	s      *engine.Analysis
	values map[engine.Var][]choice
}

// choice is a height of a column, and the literal that takes it.
type choice struct {
	height int64
	lit    literal
}

// addRelations adds the equations that compute an index from a few small variables, the
// tables and the networks. The smallest come first, up to the given number of entries.
func (x *linearProgram) addRelations(s *engine.Analysis, budget int) {
	b := relationBuilder{x, s, map[engine.Var][]choice{}}
	for i, limit := 0, len(x.rows); i < limit && budget > 0; i++ {
		if r, ok := b.ofIndex(x.rows[i]); ok {
			budget -= b.add(r)
		}
	}
	tables, size := s.Relations(), func(t engine.Relation) int { _, cells, _ := t.Tuples(); return len(cells) }
	slices.SortStableFunc(tables, func(t, u engine.Relation) int { return cmp.Compare(size(t), size(u)) })
	for _, t := range tables {
		if size(t) > budget {
			break
		}
		if r, ok := b.ofTable(t); ok {
			budget -= b.add(r)
		}
	}
	b.addNetworks(budget)
}

func (b *relationBuilder) ofTable(t engine.Relation) (relation, bool) {
	lits, cells, width := t.Tuples()
	r := relation{cells: cells, width: width, cost: -1}
	for _, l := range lits {
		lit, ok := b.literalFor(b.s, l)
		if !ok {
			return r, false
		}
		r.lits = append(r.lits, lit)
	}
	counts, places := make([]int, width), r.places()
	for _, place := range places {
		counts[place]++
	}
	if most := slices.Max(counts); width > 2 && 2*most > len(lits) {
		b.findCost(&r, lits, places, slices.Index(counts, most))
	}
	return r, true
}

// places returns the place in the tuples of each literal.
func (r *relation) places() []int {
	places := make([]int, len(r.lits))
	for i, cell := range r.cells {
		places[cell] = i % r.width
	}
	return places
}

// findCost makes the variable at a place the relation's cost, if it has a column.
func (b *relationBuilder) findCost(r *relation, lits []engine.Lit, places []int, place int) {
	r.heights, r.costColumn = make([]int64, len(lits)), -1
	for i, l := range lits {
		if places[i] != place || r.lits[i] == never {
			continue
		}
		if b.s.Kind(engine.Var(l)) != engine.ValueLiteral {
			return
		}
		v, value := b.s.ValueOf(l)
		if r.costColumn = b.whole(v); r.costColumn < 0 {
			return
		}
		c := &b.columns[r.costColumn]
		if c.Var != v {
			value = -value
		}
		r.heights[i] = value - c.Low
	}
	if r.costColumn >= 0 && b.columns[r.costColumn].Width() < maxRowMass/int64(len(r.cells)) {
		r.cost = place
	}
}

// ofIndex lists the solutions of an equation whose widest variable has a literal for each
// value, and about as many values as the others have combinations.
func (b *relationBuilder) ofIndex(row exactRow) (relation, bool) {
	const mostTerms, mostCombinations, combinationsPerValue = 4, 1 << 15, 4
	if row.lo != row.hi || len(row.entries) < 3 || len(row.entries) > mostTerms {
		return relation{}, false
	}
	size := func(e exactEntry) int64 { return b.s.Size(b.columns[e.column].Var) }
	entries := slices.Clone(row.entries)
	slices.SortStableFunc(entries, func(e, f exactEntry) int { return cmp.Compare(size(f), size(e)) })
	index, combinations := entries[0], int64(1)
	for _, e := range entries {
		if b.whole(b.columns[e.column].Var) != e.column || size(e) > mostCombinations {
			return relation{}, false
		}
		if e != index {
			combinations *= size(e)
		}
	}
	if combinations > min(mostCombinations, combinationsPerValue*size(index)) || !b.hasAllValues(index.column) {
		return relation{}, false
	}
	r, choices, firsts := relation{width: len(entries), cost: -1}, [mostTerms][]choice{}, [mostTerms]int{}
	for place, e := range entries {
		choices[place], firsts[place] = b.choicesOf(e.column), len(r.lits)
		for _, c := range choices[place] {
			r.lits = append(r.lits, c.lit)
		}
	}
	for code := range int(combinations) {
		tuple, rest := [mostTerms]int32{}, row.hi
		for place := 1; place < len(entries); place++ {
			k := code % len(choices[place])
			code /= len(choices[place])
			tuple[place], rest = int32(firsts[place]+k), rest-entries[place].coef*choices[place][k].height
		}
		k, found := slices.BinarySearchFunc(choices[0], rest/index.coef, func(c choice, h int64) int { return cmp.Compare(c.height, h) })
		if tuple[0] = int32(k); found && rest%index.coef == 0 {
			r.cells = append(r.cells, tuple[:len(entries)]...)
		}
	}
	b.s.Spend(8 * int(combinations))
	return r, true
}

func (b *relationBuilder) hasAllValues(j int32) bool {
	v := b.columns[j].Var
	for lo, hi := range b.s.Runs(v) {
		for value := lo; value <= hi; value++ {
			b.s.Spend(1)
			if _, ok := b.valueLiteral(b.s, v, value); !ok {
				return false
			}
		}
	}
	return true
}

// choicesOf returns the values of a whole column in order. Those with no literal get ghosts.
func (b *relationBuilder) choicesOf(j int32) []choice {
	c := b.columns[j]
	choices, known := b.values[c.Var]
	if known {
		return choices
	}
	named := len(b.columns)
	for lo, hi := range b.s.Runs(c.Var) {
		for value := lo; value <= hi; value++ {
			l, ok := b.valueLiteral(b.s, c.Var, value)
			if !ok {
				l = b.newGhost()
			}
			choices = append(choices, choice{value - c.Low, l})
		}
	}
	if b.values[c.Var] = choices; len(b.columns) > named && c.Width() < maxRowMass/int64(len(choices)+1) {
		for _, choice := range choices {
			b.sum.addLiteral(1, choice.lit)
		}
		b.sum.addLiteral(-1, always)
		b.addEquation()
		for _, choice := range choices {
			b.sum.addLiteral(choice.height, choice.lit)
		}
		b.sum.addEntry(-1, j)
		b.addEquation()
	}
	return choices
}

func (b *relationBuilder) newGhost() literal {
	return literalOf(b.appendColumn(engine.Ramp{High: 1}))
}

// add adds the rows of a relation, and returns about how many entries they have.
func (b *relationBuilder) add(r relation) int {
	var tuples [][]int32
	uses := make([]int, len(r.lits))
	for tuple := range slices.Chunk(r.cells, r.width) {
		if !slices.ContainsFunc(tuple, func(cell int32) bool { return r.lits[cell] == never }) {
			tuples = append(tuples, tuple)
			for _, cell := range tuple {
				uses[cell]++
			}
		}
	}
	columns, supports := make([]literal, len(tuples)), make([][]literal, len(r.lits))
	for t, tuple := range tuples {
		// A literal that has just this tuple serves as its column.
		if own := slices.IndexFunc(tuple, func(cell int32) bool { return uses[cell] == 1 }); own >= 0 && r.cost < 0 {
			columns[t] = r.lits[tuple[own]]
		} else {
			columns[t] = b.newGhost()
		}
		for _, cell := range tuple {
			supports[cell] = append(supports[cell], columns[t])
		}
	}
	for i, place := range r.places() {
		if place != r.cost {
			for _, l := range supports[i] {
				b.sum.addLiteral(1, l)
			}
			b.sum.addLiteral(-1, r.lits[i])
			b.addEquation()
		}
	}
	if r.cost >= 0 {
		for t, tuple := range tuples {
			b.sum.addLiteral(r.heights[tuple[r.cost]], columns[t])
		}
		b.sum.addEntry(-1, r.costColumn)
		b.addEquation()
	}
	b.s.Spend(8 * len(r.cells))
	return len(r.cells)
}

// addEquation adds that the sum equals its bound, and clears it.
func (b *relationBuilder) addEquation() {
	u := &b.sum
	if u.collect(); len(u.entries) > 0 {
		r := exactRow{entries: slices.Clone(u.entries), hi: u.bound}
		// An equation that nothing satisfies is for propagation to find.
		if b.measure(&r); r.hi == u.bound && r.hi <= r.lo+r.mass {
			r.lo = r.hi
			b.rows, b.entries = append(b.rows, r), b.entries+len(r.entries)
		}
	}
	u.bound = 0
}
