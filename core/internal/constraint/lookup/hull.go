package lookup

import (
	"math"

	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
)

// hull enforces that z is at least the least of the entries that may still be
// chosen. It keeps one of them as a support, and looks at the others only when
// that is lost. A push is explained, for each entry, by the wanted bound or by its
// not being chosen. The paper's row is chosen ⇒ z ≥ x for the least entry. The
// tight row is z ≥ Σ bound · chosen, which makes the push while the index is open.
type hull struct {
	z       build.Shifted
	entries []hullEntry
	support engine.Cell
}

type hullEntry struct {
	offset int64
	x      engine.Var
	chosen engine.Lit
}

func (e *hullEntry) value() build.Shifted { return build.Shifted{Var: e.x, Offset: e.offset} }

// postHull bounds z from below, or from above if mirrored.
func postHull(b *build.Builder, entries []entry, z build.Expr, mirrored bool) {
	view := func(e build.Expr) build.Shifted {
		if mirrored {
			return b.Shifted(e).Neg()
		}
		return b.Shifted(e)
	}
	p := &hull{z: view(z), entries: make([]hullEntry, len(entries)), support: b.NewCell(0)}
	id := b.Post(p, engine.Cheap)
	for i, e := range entries {
		x := view(e.x)
		p.entries[i] = hullEntry{x.Offset, x.Var, e.chosen}
		b.WakeOnMin(id, x.Var)
		b.WakeOnTrue(id, e.chosen.Not())
	}
}

func (p *hull) Fork() engine.Propagator { return p }

func (p *hull) Propagate(s *engine.Propagation) bool {
	entries, floor := p.entries, p.z.Min(s)
	least, support := int64(math.MaxInt64), 0
	steps := 0
	for i := int(s.Get(p.support)); steps < len(entries) && least > floor; i, steps = i+1, steps+1 {
		if i == len(entries) {
			i = 0
		}
		if e := &entries[i]; !s.IsFalse(e.chosen) && e.value().Min(s) < least {
			least, support = e.value().Min(s), i
		}
	}
	s.Spend(steps >> 1)
	s.Set(p.support, int64(support))
	return least <= floor || s.Push(p.z.AtLeast(least), s.Lazy(engine.Hint(support)))
}

func (p *hull) Explain(s *engine.Domains, dst []engine.Atom, want engine.Atom, _ engine.Hint, at engine.Time) []engine.Atom {
	least := want.Min + p.z.Offset
	for i := range p.entries {
		switch e := &p.entries[i]; {
		case e.value().RootMin(s) >= least:
		case s.TrueAt(e.chosen.Not(), at):
			dst = append(dst, s.Atom(e.chosen.Not()))
		default:
			dst = append(dst, e.value().AtLeast(least))
		}
	}
	s.Spend(len(p.entries) >> 1)
	return dst
}

func (p *hull) ExplainLinear(s *engine.Domains, dst *engine.Inequality, push engine.Atom, hint engine.Hint, at engine.Time) bool {
	if !s.TightRows {
		e := &p.entries[hint]
		dst.When(s.Atom(e.chosen))
		e.value().Precede(dst, p.z)
		return true
	}
	least := push.Min + p.z.Offset
	dst.Add(-1, p.z.Var)
	dst.Bound = -push.Min
	for i := range p.entries {
		e := &p.entries[i]
		gain := e.value().RootMin(s) - least
		if gain < 0 && !s.TrueAt(e.chosen.Not(), at) {
			dst.When(e.value().AtLeast(least))
		} else if !addChosen(dst, gain, e.chosen) {
			return false
		}
	}
	return true
}

// Relax gives z ≥ Σ least value · chosen.
func (p *hull) Relax(s *engine.Domains, q *engine.Inequality, emit func()) {
	least := p.z.Min(s)
	q.Add(-1, p.z.Var)
	q.Bound = p.z.Offset - least
	for i := range p.entries {
		if e := &p.entries[i]; !addChosen(q, max(0, e.value().Min(s)-least), e.chosen) {
			q.Reset()
			return
		}
	}
	emit()
}

// addChosen is AddBool that reports false on overflow.
func addChosen(dst *engine.Inequality, coef int64, chosen engine.Lit) bool {
	_, fits := arith.Add(dst.Bound, -coef*int64(chosen&1))
	dst.AddBool(coef, chosen)
	return fits
}
