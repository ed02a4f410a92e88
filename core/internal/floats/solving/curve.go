package solving

import (
	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/floats"
)

// curve narrows the cells of a non-linear constraint by interval arithmetic, so that the search
// hears of it before the integers are fixed. A push is explained by the bounds of all its cells.
type curve struct {
	floats.CellCurve
	cells [3]build.Expr
}

// postCurves adds the propagators to a store at its root.
func postCurves(s *engine.Loader, b *build.Builder, curves []floats.CellCurve) {
	for _, c := range curves {
		p, usable := &curve{CellCurve: c}, true
		for i, x := range c.Vars {
			p.cells[i] = b.Underlying(x)
			usable = usable && !b.IsLiteral(x)
		}
		if usable {
			id := s.Post(p, engine.Medium)
			for _, e := range p.cells {
				s.WakeOnBounds(id, e.Var)
			}
		}
	}
}

func (p *curve) Fork() engine.Propagator { return p }

func (p *curve) Propagate(s *engine.Propagation) bool {
	var had [3]floats.CellRange
	var bounds [6]engine.Atom
	for i, e := range p.cells {
		had[i], bounds[2*i], bounds[2*i+1] = floats.CellRange{Min: e.Min(s), Max: e.Max(s)}, s.Lowest(e.Var), s.Highest(e.Var)
	}
	left, ok, ticks := p.Narrow(had)
	if s.Spend(int(ticks)); !ok {
		return s.Fail(s.Because(0, bounds[:]...))
	}
	for i, e := range p.cells {
		// A bound that moves by only a small part of its range would creep.
		step := uint64(had[i].Max-had[i].Min) / 64
		if left[i].Min > had[i].Min && uint64(left[i].Min-had[i].Min) > step && !s.Push(e.AtLeast(left[i].Min), s.Because(0, bounds[:]...)) ||
			left[i].Max < had[i].Max && uint64(had[i].Max-left[i].Max) > step && !s.Push(e.AtMost(left[i].Max), s.Because(0, bounds[:]...)) {
			return false
		}
	}
	return true
}
