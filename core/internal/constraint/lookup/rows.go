package lookup

import (
	"slices"

	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
)

// rowSupports makes a table domain consistent with no literal per row. Each value
// remembers the row that last supported it, and goes round its other rows when that
// is lost. A removal is explained by one lost value in each of its rows, chosen
// greedily so that few cover them all; that clause is its linear explanation too.
type rowSupports struct {
	lits  []engine.Lit // of every value of every column
	width int
	cells []int32   // the rows, as indices in lits
	rows  [][]int32 // by value: where its rows start in cells

	residues []int32 // by value: an index in its rows
	blamed   []bool  // by value, while explaining
	culprits []int32
	atoms    []engine.Atom
}

func postRowSupports(b *build.Builder, columns []column, words [][]symbol) {
	p := &rowSupports{width: len(columns), cells: make([]int32, 0, len(columns)*len(words))}
	firsts := make([]int32, len(columns))
	for i, c := range columns {
		firsts[i] = int32(len(p.lits))
		p.lits = append(p.lits, c.literals(b)...)
	}
	p.rows, p.residues, p.blamed = make([][]int32, len(p.lits)), make([]int32, len(p.lits)), make([]bool, len(p.lits))
	for r, word := range words {
		for i, on := range word {
			v := firsts[i] + int32(on)
			p.cells, p.rows[v] = append(p.cells, v), append(p.rows[v], int32(r*p.width))
		}
	}
	id := b.Post(p, engine.Medium)
	for _, l := range p.lits {
		b.WakeOnTrue(id, l.Not())
	}
}

func (p *rowSupports) Fork() engine.Propagator {
	return &rowSupports{
		lits: p.lits, width: p.width, cells: p.cells, rows: p.rows,
		residues: slices.Clone(p.residues), blamed: make([]bool, len(p.lits)),
	}
}

func (p *rowSupports) row(start int32) []int32 { return p.cells[start:][:p.width] }

func (p *rowSupports) Propagate(s *engine.Store) bool {
	s.Spend(len(p.lits) >> 2)
	for v, l := range p.lits {
		if !s.IsFalse(l) && !p.supported(s, v) && !s.Assign(l.Not(), s.Lazy(engine.Hint(v))) {
			return false
		}
	}
	return true
}

func (p *rowSupports) supported(s *engine.Store, v int) bool {
	rows, i := p.rows[v], int(p.residues[v])
	for steps := range rows {
		if !slices.ContainsFunc(p.row(rows[i]), func(w int32) bool { return s.IsFalse(p.lits[w]) }) {
			p.residues[v] = int32(i)
			s.Spend(steps + 1)
			return true
		}
		if i++; i == len(rows) {
			i = 0
		}
	}
	s.Spend(len(rows))
	return false
}

func (p *rowSupports) Explain(s *engine.Store, dst []engine.Atom, _ engine.Atom, hint engine.Hint, at engine.Time) []engine.Atom {
	p.culprits = p.culprits[:0]
	for _, start := range p.rows[hint] {
		row := p.row(start)
		if slices.ContainsFunc(row, func(w int32) bool { return p.blamed[w] }) {
			continue
		}
		culprit := int32(-1)
		for _, w := range row {
			if lost := p.lits[w].Not(); s.TrueAt(lost, at) && (culprit < 0 || s.LevelOf(lost) < s.LevelOf(p.lits[culprit].Not())) {
				culprit = w
			}
		}
		p.blamed[culprit], p.culprits = true, append(p.culprits, culprit)
	}
	for _, w := range p.culprits {
		p.blamed[w], dst = false, append(dst, s.Atom(p.lits[w].Not()))
	}
	s.Spend(len(p.rows[hint]))
	return dst
}

func (p *rowSupports) ExplainLinear(s *engine.Store, dst *engine.Inequality, push engine.Atom, hint engine.Hint, at engine.Time) bool {
	p.atoms = p.Explain(s, p.atoms[:0], push, hint, at)
	clauseAsRow(dst, p.atoms, push)
	return true
}
