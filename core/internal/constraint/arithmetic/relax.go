package arithmetic

import (
	"cmp"
	"math"
	"slices"

	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/engine"
)

// The rows of this file are the convex hulls of the constraints over the bounds of the
// root, so they are separated again as those move.

// isModest reports whether products of the variables' bounds, and their sums, fit 64 bits.
func isModest(s *engine.Domains, xs ...engine.Var) bool {
	const limit = 1 << 30
	return !slices.ContainsFunc(xs, func(x engine.Var) bool { return s.RootMin(x) < -limit || s.RootMax(x) > limit })
}

// underProduct fills q with a plane under x · y, which meets it where a factor is least:
// the caller adds that it is at most what stands for the product (McCormick 1976).
func underProduct(s *engine.Domains, q *engine.Inequality, x, y engine.Var) {
	q.Add(s.RootMin(y), x)
	q.Add(s.RootMin(x), y)
	q.Bound = s.RootMin(x) * s.RootMin(y)
}

// Relax gives the four planes.
func (p *product) Relax(s *engine.Domains, q *engine.Inequality, emit func()) {
	if !isModest(s, p.x, p.y) {
		return
	}
	for m := range allSigns {
		x, y, z := m.apply(p.x, p.y, p.z)
		underProduct(s, q, x, y)
		q.Add(-1, z)
		emit()
	}
}

func (p *product) Separate(s *engine.Domains, at engine.Point, q *engine.Inequality, emit func()) {
	if s.Level() == 0 {
		p.Relax(s, q, at.IfViolated(q, emit))
	}
}

// Relax gives the planes of q·d ≤ n < q·d + d, where all are natural.
func (p *quotient) Relax(s *engine.Domains, q *engine.Inequality, emit func()) {
	if s.RootMin(p.n) < 0 || s.RootMin(p.d) <= 0 || !isModest(s, p.q, p.d) {
		return
	}
	for m := range allSigns {
		x, y, n := m.apply(p.q, p.d, p.n)
		underProduct(s, q, x, y)
		if q.Add(-1, n); n != p.n {
			q.Add(-1, p.d)
			q.Bound--
		}
		emit()
	}
}

// line fills q with z ≥ the line through the parabola at u and v, or z ≤ it if side is −1.
func (p *square) line(q *engine.Inequality, u, v, side int64) {
	q.Add(side*(u+v), p.x)
	q.Add(-side, p.z)
	q.Bound = side * u * v
}

// Relax gives the chord, and lines through neighbouring points at the ends.
func (p *square) Relax(s *engine.Domains, q *engine.Inequality, emit func()) {
	if lo, hi := s.RootMin(p.x), s.RootMax(p.x); isModest(s, p.x) {
		p.line(q, lo, hi, -1)
		emit()
		p.line(q, lo, lo+1, 1)
		emit()
		p.line(q, hi-1, hi, 1)
		emit()
	}
}

// Separate gives the line through the points on either side of x.
func (p *square) Separate(s *engine.Domains, at engine.Point, q *engine.Inequality, emit func()) {
	if u := int64(math.Floor(at(p.x))); isModest(s, p.x) && u >= 0 && u <= s.RootMax(p.x) {
		p.line(q, u, u+1, 1)
		at.IfViolated(q, emit)()
	}
}

// Relax gives the chord.
func (p *absolute) Relax(s *engine.Domains, q *engine.Inequality, emit func()) {
	if lo, hi := s.RootMin(p.x), s.RootMax(p.x); isModest(s, p.x) {
		q.Add(hi-lo, p.z)
		q.Add(arith.Abs(lo)-arith.Abs(hi), p.x)
		q.Bound = arith.Abs(lo)*hi - arith.Abs(hi)*lo
		emit()
	}
}

// floor returns the greatest lower bound of an argument, and whether all are modest.
func (p *maximum) floor(s *engine.Domains) (floor int64, modest bool) {
	const limit = 1 << 30
	floor, modest = math.MinInt64, len(p.xs) < 1<<16 && arith.Abs(p.z.Offset) < limit
	for _, x := range p.xs {
		floor, modest = max(floor, x.RootMin(s)), modest && isModest(s, x.Var) && arith.Abs(x.Offset) < limit
	}
	return floor, modest
}

// roof fills q with z ≤ level + Σ max(0, x − level), each term replaced by its chord. The
// level is at least the floor. These planes are the concave envelope of a maximum.
func (p *maximum) roof(s *engine.Domains, q *engine.Inequality, level int64) {
	const scale = 5040
	q.Add(scale, p.z.Var)
	q.Bound = scale * (level - p.z.Offset)
	for _, x := range p.xs {
		lo, hi := s.RootMin(x.Var), s.RootMax(x.Var)
		if above := hi + x.Offset - level; above > 0 {
			slope := arith.CeilDiv(scale*above, hi-lo)
			q.Add(-slope, x.Var)
			q.Bound -= slope * lo
		}
	}
}

// Relax gives the lowest roof.
func (p *maximum) Relax(s *engine.Domains, q *engine.Inequality, emit func()) {
	if floor, modest := p.floor(s); modest {
		p.roof(s, q, floor)
		emit()
	}
}

// Separate gives the roof that is lowest at the point: at the level where the shares that
// the higher arguments have of their ranges add up to one.
func (p *maximum) Separate(s *engine.Domains, at engine.Point, q *engine.Inequality, emit func()) {
	s.Spend(len(p.xs))
	z := at(p.z.Var) + float64(p.z.Offset)
	level, modest := p.floor(s)
	type argument struct {
		top   int64
		share float64
	}
	var arguments []argument
	for _, x := range p.xs {
		lo, hi := s.RootMin(x.Var), s.RootMax(x.Var)
		if !modest || at(x.Var)+float64(x.Offset) > z-0.01 {
			return
		}
		if hi+x.Offset > level {
			arguments = append(arguments, argument{hi + x.Offset, (at(x.Var) - float64(lo)) / float64(hi-lo)})
		}
	}
	slices.SortStableFunc(arguments, func(a, b argument) int { return cmp.Compare(b.top, a.top) })
	s.Spend(8 * len(arguments))
	shares := 0.0
	for _, a := range arguments {
		if shares += a.share; shares >= 1 {
			level = a.top
			break
		}
	}
	p.roof(s, q, level)
	at.IfViolated(q, emit)()
}
