package arithmetic

import (
	"math"
	"slices"

	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/model"
)

func init() {
	register("int_max", func(b *build.Builder, x, y, z build.Expr) { postMaximum(b, z, x, y) })
	register("int_min", func(b *build.Builder, x, y, z build.Expr) { postMaximum(b, z.Neg(), x.Neg(), y.Neg()) })
	build.Register("array_int_maximum", func(b *build.Builder, c model.Constraint) {
		postMaximum(b, b.Expr(c.Var(0)), b.Exprs(c.Vars(1))...)
	})
	build.Register("array_int_minimum", func(b *build.Builder, c model.Constraint) {
		xs := b.Exprs(c.Vars(1))
		for i, x := range xs {
			xs[i] = x.Neg()
		}
		postMaximum(b, b.Expr(c.Var(0)).Neg(), xs...)
	})
}

// postMaximum adds the rows x ≤ z, and then that some x reaches z.
func postMaximum(b *build.Builder, z build.Expr, xs ...build.Expr) {
	s := &b.Domains
	if len(xs) == 0 {
		b.AddClause()
		return
	}
	floor, most := xs[0], int64(math.MinInt64)
	for _, x := range xs {
		if x.Min(s) > floor.Min(s) {
			floor = x
		}
		most = max(most, x.Max(s))
	}
	b.Within(z, floor.Min(s), most)
	for _, x := range xs {
		b.LessEq(engine.True, difference(x, z), 0)
	}
	seen := map[build.Expr]bool{}
	xs = slices.DeleteFunc(xs, func(x build.Expr) bool {
		repeated := seen[x]
		seen[x] = true
		return repeated || x.Max(s) < z.Min(s) || x != floor && x.Max(s) <= floor.Min(s)
	})
	switch {
	case b.Infeasible() || slices.Contains(xs, z):
	case len(xs) == 1:
		b.LessEq(engine.True, difference(z, xs[0]), 0)
	case len(xs) == 0 || z.Max(s)-z.Min(s) <= 1:
		for v := z.Min(s); v <= z.Max(s); v++ {
			requireReached(b, z, xs, v)
		}
	default:
		p := &maximum{z: b.Shifted(z), top: b.NewCell(0), rival: b.NewCell(1)}
		id := b.Post(p, engine.Cheap)
		b.WakeOnMin(id, p.z.Var)
		for i, x := range xs {
			p.xs = append(p.xs, b.Shifted(x))
			b.WakeOnMin(id, p.xs[i].Var.Neg())
		}
	}
}

// requireReached adds the clause that z ≥ v only if some x is.
func requireReached(b *build.Builder, z build.Expr, xs []build.Expr, v int64) {
	lits := []engine.Lit{b.AtMost(z, v-1)}
	for _, x := range xs {
		lits = append(lits, b.AtLeast(x, v))
	}
	if slices.ContainsFunc(lits, func(l engine.Lit) bool { return b.Kind(engine.Var(l)) == engine.BoundLiteral }) {
		b.AddClause(lits...)
	} else {
		b.AddRowClause(lits...)
	}
}

// maximum enforces z ≤ max(xs). With the rows x ≤ z it is bounds consistent. It
// keeps two supports, and looks at the other xs only when one is lost. Explanations
// take the weakest bounds. The row is z ≤ x, under conditions that leave only that x
// to reach z; they stand for the pᵢ of Baauw, Flippo and Demirović (2025).
type maximum struct {
	z  build.Shifted
	xs []build.Shifted
	// top is an x that reaches the upper bound of z. rival is another that reaches
	// the lower bound, or is top if there is none.
	top, rival engine.Cell
}

// A hint is twice the index of top, plus one if that x was pushed and not z.
const lastSupport = 1

func (p *maximum) Fork() engine.Propagator { return p }

func (p *maximum) Propagate(s *engine.Propagation) bool {
	top, rival := s.Get(p.top), s.Get(p.rival)
	if top != rival {
		if p.xs[top].Max(s) >= p.z.Max(s) && p.xs[rival].Max(s) >= p.z.Min(s) {
			return true
		}
		top, rival = p.findSupports(s, top)
		s.Set(p.top, top)
		s.Set(p.rival, rival)
	}
	x, hint := p.xs[top], engine.Hint(2*top)
	if !lower(s, p.z.Var, x.Max(s)-p.z.Offset, hint) {
		return false
	}
	return top != rival || raise(s, x.Var, p.z.Min(s)-x.Offset, hint+lastSupport)
}

// findSupports goes round from the old top, until two will do or it has the two highest.
func (p *maximum) findSupports(s *engine.Propagation, from int64) (top, rival int64) {
	lo, hi := p.z.Min(s), p.z.Max(s)
	top, rival = from, from
	first, second := p.xs[top].Max(s), int64(math.MinInt64)
	steps := 1
	for i := from + 1; steps < len(p.xs) && (first < hi || second < lo); i, steps = i+1, steps+1 {
		if int(i) == len(p.xs) {
			i = 0
		}
		if most := p.xs[i].Max(s); most > first {
			top, first, rival, second = i, most, top, first
		} else if most > second {
			rival, second = i, most
		}
	}
	s.Spend(steps >> 1)
	if second < lo {
		return top, top
	}
	return top, rival
}

// beyondOthers returns the least value that no x but the given one could reach at the time.
func (p *maximum) beyondOthers(s *engine.Domains, top int, at engine.Time) int64 {
	most := int64(-engine.MaxValue)
	for i, x := range p.xs {
		if i != top {
			most = max(most, x.MaxAt(s, at))
		}
	}
	s.Spend(len(p.xs))
	return most + 1
}

// appendBelow appends that each x but the given one is below v.
func (p *maximum) appendBelow(s *engine.Domains, dst []engine.Atom, except int, v int64) []engine.Atom {
	for i, x := range p.xs {
		if a := x.AtMost(v - 1); i != except && a.Min > s.RootMin(a.Var) {
			dst = append(dst, a)
		}
	}
	return dst
}

func (p *maximum) Explain(s *engine.Domains, dst []engine.Atom, want engine.Atom, hint engine.Hint, at engine.Time) []engine.Atom {
	if hint&lastSupport == 0 {
		// A failed push is weakened to just below z, where every x is.
		return p.appendBelow(s, dst, -1, want.Not().Min+p.z.Offset)
	}
	top := int(hint >> 1)
	beyond := max(p.beyondOthers(s, top, at), want.Min+p.xs[top].Offset)
	return append(p.appendBelow(s, dst, top, beyond), p.z.AtLeast(beyond))
}

func (p *maximum) ExplainLinear(s *engine.Domains, dst *engine.Inequality, push engine.Atom, hint engine.Hint, at engine.Time) bool {
	top := int(hint >> 1)
	x, beyond := p.xs[top], p.beyondOthers(s, top, at)
	switch {
	case x.MinAt(s, at) >= beyond-1:
		dst.When(x.AtLeast(beyond - 1))
	case p.z.MinAt(s, at) >= beyond:
		dst.When(p.z.AtLeast(beyond))
	default:
		beyond = push.Not().Min + p.z.Offset
		dst.When(push.Not())
	}
	dst.If = p.appendBelow(s, dst.If, top, beyond)
	p.z.Precede(dst, x)
	return true
}
