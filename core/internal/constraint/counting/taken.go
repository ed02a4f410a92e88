package counting

import (
	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
)

// takenValues keeps at most one literal of each column true. It prunes as a
// clause per pair would, in space that is linear. A push is explained by the one
// true literal, and linearly by Σ [xᵢ = v] ≤ 1. Tags and hints index lits.
type takenValues struct {
	lits     []engine.Lit // column after column
	columnOf []int32      // by literal
	starts   []int32      // of each column, and the end of the last
}

func postTakenValues(b *build.Builder, columns []column) {
	p := &takenValues{starts: []int32{0}}
	for _, c := range columns {
		if len(c.lits) <= 2 {
			b.AtMostOne(c.lits)
			continue
		}
		for _, l := range c.lits {
			p.lits, p.columnOf = append(p.lits, l), append(p.columnOf, int32(len(p.starts)-1))
		}
		p.starts = append(p.starts, int32(len(p.lits)))
	}
	if len(p.lits) == 0 {
		return
	}
	id := b.Post(p, engine.Cheap)
	for i, l := range p.lits {
		b.Track(id, engine.Var(l), engine.Tag(i))
	}
	for i, l := range p.lits {
		if b.IsTrue(l) && !p.take(&b.Propagation, int32(i), engine.Given) {
			return
		}
	}
}

func (p *takenValues) Fork() engine.Propagator { return p }

func (p *takenValues) Propagate(s *engine.Propagation) bool {
	for _, i := range s.Changes() {
		if !p.take(s, int32(i), s.Lazy(engine.Hint(i))) {
			return false
		}
	}
	return true
}

func (p *takenValues) span(i int32) (start, end int32) {
	c := p.columnOf[i]
	return p.starts[c], p.starts[c+1]
}

func (p *takenValues) take(s *engine.Propagation, taken int32, why engine.Reason) bool {
	start, end := p.span(taken)
	s.Spend(int(end-start) >> 2)
	for i, l := range p.lits[start:end] {
		if !s.IsFalse(l) && start+int32(i) != taken && !s.Assign(l.Not(), why) {
			return false
		}
	}
	return true
}

func (p *takenValues) Explain(s *engine.Domains, dst []engine.Atom, _ engine.Atom, hint engine.Hint, _ engine.Time) []engine.Atom {
	return append(dst, s.Atom(p.lits[hint]))
}

func (p *takenValues) ExplainLinear(_ *engine.Domains, dst *engine.Inequality, _ engine.Atom, hint engine.Hint, _ engine.Time) bool {
	start, end := p.span(int32(hint))
	dst.Bound = 1
	for _, l := range p.lits[start:end] {
		dst.AddBool(1, l)
	}
	return true
}

func (p *takenValues) Relax(s *engine.Domains, q *engine.Inequality, emit func()) {
	for _, start := range p.starts[:len(p.starts)-1] {
		p.ExplainLinear(s, q, engine.Never, engine.Hint(start), s.Now())
		emit()
	}
}
