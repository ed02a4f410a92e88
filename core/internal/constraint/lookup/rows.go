package lookup

import (
	"math/bits"
	"slices"

	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
)

// rowSupports makes a table domain consistent with no literal per row. It is
// Compact-Table (Demeulenaere et al. 2016): a bit set of the rows that are left, which
// each value must meet. A removal is explained by one lost value in each of its rows,
// chosen greedily so that few cover them all, or for most of them by the value that a wide
// column has taken. That clause is its linear explanation too.
type rowSupports struct {
	lits   []engine.Lit // of every value of every column
	firsts []int32      // by column: where its values begin in lits; then their end
	width  int
	cells  []int32     // the rows, as indices in lits
	masks  [][]rowMask // by value: the rows that have it
	lost   engine.Cell // the first word of the set of rows that are ruled out

	started  bool
	residues []rowMask // by value: the mask in which it last had a row
	blamed   []bool    // by value, while explaining
	culprits []int32
	atoms    []engine.Atom
}

// rowMask is one word of a set of rows. Empty words are left out.
type rowMask struct {
	bits int64
	word engine.Cell
}

const wordBits = 64

func postRowSupports(b *build.Builder, columns []column, words [][]symbol) {
	p := &rowSupports{width: len(columns), cells: make([]int32, 0, len(columns)*len(words)), lost: b.NewCell(0)}
	p.firsts = make([]int32, len(columns)+1)
	for i, c := range columns {
		p.lits = append(p.lits, c.literals(b)...)
		p.firsts[i+1] = int32(len(p.lits))
	}
	p.masks, p.blamed = make([][]rowMask, len(p.lits)), make([]bool, len(p.lits))
	cell := p.lost
	for r, word := range words {
		if r > 0 && r%wordBits == 0 {
			cell = b.NewCell(0)
		}
		for i, on := range word {
			v := p.firsts[i] + int32(on)
			masks := p.masks[v]
			if len(masks) == 0 || masks[len(masks)-1].word != cell {
				masks = append(masks, rowMask{word: cell})
			}
			masks[len(masks)-1].bits |= 1 << (r % wordBits)
			p.cells, p.masks[v] = append(p.cells, v), masks
		}
	}
	id := b.Post(p, engine.Medium)
	for v, l := range p.lits {
		p.residues = append(p.residues, p.masks[v][0])
		b.Track(id, engine.Var(l.Not()), engine.Tag(v))
	}
}

func (p *rowSupports) Fork() engine.Propagator {
	fork := *p
	fork.residues, fork.blamed, fork.culprits, fork.atoms = slices.Clone(p.residues), make([]bool, len(p.lits)), nil, nil
	return &fork
}

func (p *rowSupports) Propagate(s *engine.Propagation) bool {
	changed := false
	if !p.started {
		p.started = true
		for v, l := range p.lits {
			changed = s.IsFalse(l) && p.ruleOut(s, v) || changed
		}
	}
	for _, v := range s.Changes() {
		changed = p.ruleOut(s, int(v)) || changed
	}
	if !changed {
		return true
	}
	s.Spend(len(p.lits) >> 2)
	for v, m := range p.residues {
		if l := p.lits[v]; m.bits&^s.Get(m.word) == 0 && !s.IsFalse(l) && !p.findRow(s, v) && !s.Assign(l.Not(), s.Lazy(engine.Hint(v))) {
			return false
		}
	}
	return true
}

// ruleOut drops the rows of a lost value, and reports whether any was left.
func (p *rowSupports) ruleOut(s *engine.Propagation, v int) (changed bool) {
	for _, m := range p.masks[v] {
		if lost := s.Get(m.word); m.bits&^lost != 0 {
			s.Set(m.word, lost|m.bits)
			changed = true
		}
	}
	s.Spend(len(p.masks[v]) >> 1)
	return changed
}

func (p *rowSupports) findRow(s *engine.Propagation, v int) bool {
	s.Spend(len(p.masks[v])>>3 + 1)
	for _, m := range p.masks[v] {
		if m.bits&^s.Get(m.word) != 0 {
			p.residues[v] = m
			return true
		}
	}
	return false
}

func (p *rowSupports) Explain(s *engine.Domains, dst []engine.Atom, _ engine.Atom, hint engine.Hint, at engine.Time) []engine.Atom {
	p.culprits = p.culprits[:0]
	column, taken, found := p.firstTaken(s, int32(hint), at)
	if found {
		dst = append(dst, s.Atom(p.lits[taken]))
	}
	for _, m := range p.masks[hint] {
		s.Spend(bits.OnesCount64(uint64(m.bits)))
		for rest := uint64(m.bits); rest != 0; rest &= rest - 1 {
			r := int(m.word-p.lost)*wordBits + bits.TrailingZeros64(rest)
			if row := p.cells[r*p.width:][:p.width]; !found || row[column] == taken {
				p.blame(s, row, at)
			}
		}
	}
	for _, v := range p.culprits {
		p.blamed[v], dst = false, append(dst, s.Atom(p.lits[v].Not()))
	}
	return dst
}

// firstTaken returns the value that was taken first in a wide column, other than that of v.
// It rules out at once the rows that would otherwise be blamed on each of the column's other values.
func (p *rowSupports) firstTaken(s *engine.Domains, v int32, at engine.Time) (column int, taken int32, found bool) {
	const wide = 64
	for i := range p.width {
		first, end := p.firsts[i], p.firsts[i+1]
		if end-first < wide || first <= v && v < end {
			continue
		}
		s.Spend(int(end-first) >> 3)
		k := slices.IndexFunc(p.lits[first:end], func(l engine.Lit) bool { return s.TrueAt(l, at) })
		if w := first + int32(k); k >= 0 && (!found || s.LevelOf(p.lits[w]) < s.LevelOf(p.lits[taken])) {
			column, taken, found = i, w, true
		}
	}
	return column, taken, found
}

// blame makes the value that a row lost first a culprit, unless it has one.
func (p *rowSupports) blame(s *engine.Domains, row []int32, at engine.Time) {
	if slices.ContainsFunc(row, func(v int32) bool { return p.blamed[v] }) {
		return
	}
	culprit, level := int32(0), s.Level()+1
	for _, v := range row {
		if lost := p.lits[v].Not(); s.TrueAt(lost, at) && s.LevelOf(lost) < level {
			culprit, level = v, s.LevelOf(lost)
		}
	}
	p.blamed[culprit], p.culprits = true, append(p.culprits, culprit)
}

func (p *rowSupports) ExplainLinear(s *engine.Domains, dst *engine.Inequality, push engine.Atom, hint engine.Hint, at engine.Time) bool {
	p.atoms = p.Explain(s, p.atoms[:0], push, hint, at)
	clauseAsRow(dst, p.atoms, push)
	return true
}
