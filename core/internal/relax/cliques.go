package relax

import (
	"cmp"
	"slices"

	"example.com/portfolio/core/internal/engine"
)

// implications is what propagation concludes from single literals, so every kind of
// constraint adds to it. A literal is probed at the root, when a separator first needs it.
type implications struct {
	conflicts [][]literal // by literal: those that it makes false; nil until it is probed
	accusers  [][]literal // by literal: those that make it false, until they join its conflicts. Its own probe may miss them.
	pushers   [][]item    // by twice a wide column, plus one for its upper bound: the literals that move it, and where to
	steps     map[engine.Var][]int32
	isName    []bool // by column
	isAlias   []bool // by column: it is a Boolean that an equation ties to an earlier one, which stands for it
	stored    int
	failed    []engine.Atom

	turns               []int   // by literal: the latest round that grew a clique from it
	marks               []int64 // by literal
	mark                int64
	items, clique, left []item
}

func (c *cutter) initImplications() {
	if c.conflicts != nil {
		return
	}
	n := 2 * len(c.columns)
	c.conflicts, c.pushers, c.marks, c.steps = make([][]literal, n), make([][]item, n), make([]int64, n), map[engine.Var][]int32{}
	c.accusers, c.isName, c.turns = make([][]literal, n), make([]bool, c.named), make([]int, n)
	for j, col := range c.columns[:c.named] {
		const fewValues = 4
		if _, named := c.s.FindEquals(col.Var, c.s.RootMin(col.Var)); named {
			c.isName[j] = c.s.Size(col.Var) <= fewValues
		}
		if c.whole(col.Var) != int32(j) {
			c.steps[col.Var.Abs()] = append(c.steps[col.Var.Abs()], int32(j))
		}
	}
	c.isAlias = make([]bool, len(c.columns))
	for _, r := range c.rows {
		if r.lo == r.hi && len(r.entries) == 2 && r.mass == 2 {
			c.isAlias[max(r.entries[0].column, r.entries[1].column)] = true
		}
	}
	c.s.Spend(n + len(c.rows)>>2)
}

// conflictsOf returns literals that cannot be true with l.
func (c *cutter) conflictsOf(l literal) []literal {
	if c.conflicts[l] == nil && !c.isLate() && c.stored <= 4*c.rx.options.RelaxEntries+1000 {
		c.probe(l)
	}
	if c.conflicts[l] != nil && len(c.accusers[l]) > 0 {
		c.markAll(c.conflicts[l])
		for _, m := range c.accusers[l] {
			if c.marks[m] != c.mark {
				c.conflicts[l], c.marks[m] = append(c.conflicts[l], m), c.mark
			}
		}
		c.accusers[l] = nil
	}
	return c.conflicts[l]
}

func (c *cutter) probe(l literal) {
	found, a := []literal{}, c.atomOf(l)
	if !c.s.Holds(a) && !c.s.Holds(a.Not()) && !c.s.Probe(a, func(e engine.Event) { found = c.noteImplied(found, l, e) }) {
		c.failed = append(c.failed, a)
		c.reward()
	}
	for _, m := range found {
		c.accusers[m] = append(c.accusers[m], l)
	}
	c.conflicts[l], c.stored = found, c.stored+len(found)/2
	c.s.Spend(len(found))
}

// markAll leaves just the given literals marked.
func (c *cutter) markAll(lits []literal) {
	c.mark++
	for _, l := range lits {
		c.marks[l] = c.mark
	}
	c.s.Spend(len(lits)>>2 + 1)
}

// noteImplied files a bound that follows from l, and appends the literals that it makes false.
func (c *cutter) noteImplied(found []literal, l literal, e engine.Event) []literal {
	note := func(j int32) {
		col, side := &c.columns[j], literalOf(j)
		height, old := col.Height(e.Min), col.least
		if col.Var != e.Var {
			side, height, old = side.not(), col.Width()-col.Height(-e.Min), col.Width()-col.most
		}
		switch {
		case height <= old || c.isAlias[j]:
		case col.Width() == 1:
			found = append(found, side.not())
		default:
			c.pushers[side], c.stored = append(c.pushers[side], item{weight: height, lit: l}), c.stored+1
		}
	}
	// The few values of a name are better served by cliques of their literals.
	if j := c.whole(e.Var); j > objectiveColumn && (c.columns[j].Width() == 1 || !c.isName[j]) {
		note(j)
	}
	if !c.s.IsBool(e.Var) {
		for _, j := range c.steps[e.Var.Abs()] {
			note(j)
		}
	}
	c.s.Spend(1)
	return found
}

// patience returns the ticks that probing gets beyond the usual. A round of the first-order
// method costs the same however few its cuts, so it had better find many.
func (c *cutter) patience() int64 {
	if c.rough == nil {
		return 0
	}
	return min(c.solveTicks/3, 4*relaxSlice)
}

const ticksPerFind = 30_000

// reward lets probing go on while it finds something.
func (c *cutter) reward() {
	c.deadline = min(c.deadline+ticksPerFind, c.began+8*relaxSlice+2*c.patience())
}

// pushFailedProbes rules out the literals that failed, and reports whether there were any.
func (c *cutter) pushFailedProbes() bool {
	failed := c.failed
	c.failed = c.failed[:0]
	for _, a := range failed {
		if !c.s.Push(a.Not(), engine.Given) {
			break
		}
	}
	return len(failed) > 0
}

// fractionalLiterals returns both signs of the fractional Booleans, those that have
// waited longest first, and then the most fractional.
func (c *cutter) fractionalLiterals() (lits []literal) {
	c.initImplications()
	for j := int32(objectiveColumn + 1); int(j) < c.named; j++ {
		if c.columns[j].Width() == 1 && c.liesInside(j) && !c.isAlias[j] {
			lits = append(lits, literalOf(j), literalOf(j).not())
		}
	}
	slices.SortStableFunc(lits, func(l, m literal) int {
		return cmp.Or(cmp.Compare(c.turns[l], c.turns[m]), cmp.Compare(c.depthOf(m.column()), c.depthOf(l.column())))
	})
	c.s.Spend(c.named>>2 + 8*len(lits))
	return lits
}

// separateCliques grows a set of literals that exclude each other from each fractional one.
func (c *cutter) separateCliques() {
	covered := map[literal]bool{}
	c.deadline += c.patience()
	c.fundPairs()
	defer func() { c.pairCredit = 0 }()
	for _, seed := range c.fractionalLiterals() {
		if c.isLate() {
			return
		}
		if c.turns[seed] = c.root.count; covered[seed] {
			continue
		}
		c.items = c.items[:0]
		for _, l := range c.conflictsOf(seed) {
			if l != seed.not() {
				c.items = append(c.items, item{weight: 1, lit: l})
			}
		}
		if c.growClique(1 - c.valueOf(seed) + isInside) {
			c.sum.bound = 1
			c.sum.addLiteral(1, seed)
			for _, member := range c.clique {
				c.sum.addLiteral(1, member.lit)
				covered[member.lit] = true
			}
			if c.propose() {
				c.reward()
			}
		}
	}
}

// separateImpliedBounds proposes that a wide column is at least the sum of the bounds that
// some literals, which exclude each other, each imply for it.
func (c *cutter) separateImpliedBounds() {
	for _, l := range c.fractionalLiterals() {
		c.conflictsOf(l)
	}
	c.deadline = max(c.deadline, c.s.Counters.Ticks+int64(c.stored))
	for side := range literal(2 * c.named) {
		if len(c.pushers[side]) == 0 || c.isLate() {
			continue
		}
		// The upper bound is the lower one of the column's distance from its top.
		j := side.column()
		col, sign, top := &c.columns[j], int64(1), int64(0)
		least, value := col.least, c.values[j]
		if side&1 != 0 {
			sign, top, least, value = -1, col.Width(), col.Width()-col.most, float64(col.Width())-value
		}
		c.items = c.items[:0]
		for _, p := range c.pushers[side] {
			if p.weight -= least; p.weight > 0 {
				c.items = append(c.items, p)
			}
		}
		if col.Width() < maxRowMass/int64(len(c.items)+1) && c.growClique(value-float64(least)+isInside) {
			c.sum.bound = top - least
			c.sum.addEntry(-sign, j)
			for _, member := range c.clique {
				c.sum.addLiteral(member.weight, member.lit)
			}
			c.propose()
		}
	}
}

// growClique greedily picks items that exclude each other. It reports whether their
// weighted values exceed need; only then does it go on to those of no value.
func (c *cutter) growClique(need float64) bool {
	items, valued, total := c.items, 0, 0.0
	for k := range items {
		p := &items[k]
		if p.value = float64(c.valueOf(p.lit) * float64(p.weight)); p.value > tolerance {
			total += p.value
			items[k], items[valued] = items[valued], items[k]
			valued++
		}
	}
	if c.s.Spend(len(items)>>1 + 4); total <= need {
		return false
	}
	slices.SortFunc(items[:valued], func(p, q item) int { return cmp.Or(cmp.Compare(q.value, p.value), cmp.Compare(p.lit, q.lit)) })
	c.s.Spend(6 * valued)
	// The greediest start may lead astray, so the next best get their turn.
	const starts = 3
	for first := range min(valued, starts) {
		items[0], items[first] = items[first], items[0]
		if c.left = append(c.left[:0], items[:valued]...); c.pick(c.left, need) {
			return c.pick(items, need)
		}
	}
	return false
}

// pick makes a clique of the first item, and each later one that fits. It spoils the items.
func (c *cutter) pick(items []item, need float64) bool {
	c.clique = c.clique[:0]
	for len(items) > 0 && (items[0].value > tolerance || need < 0) {
		member := items[0]
		c.clique, need = append(c.clique, member), need-member.value
		c.markAll(c.conflictsOf(member.lit))
		if c.s.Spend(len(items) >> 2); need >= 0 && c.pairCredit > 0 {
			c.probePartners(member.lit, items[1:], need)
		}
		items = slices.DeleteFunc(items[1:], func(p item) bool { return c.marks[p.lit] != c.mark })
	}
	return need < 0
}
