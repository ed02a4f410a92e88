package presolve

import (
	"context"
	"slices"

	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/model"
)

// span is the bounds of a variable, where ±infinite stands for no bound.
type span struct{ lo, hi int64 }

// infinite is where saturating arithmetic stops.
const infinite = model.NoMax

// leastClamp is the magnitude at which unbounded variables are cut off, unless the
// model has larger numbers. Their sums then fit 64 bits, and so stay fast.
const leastClamp = 1 << 40

func (p *Problem) span(x Var) span {
	v := p.View(x)
	d := p.domains[v.Root]
	if v.Scale == 1 && v.Offset == 0 {
		return span{max(d.Min(), -infinite), d.Max()}
	}
	a, b := v.Scale*d.Min()+v.Offset, v.Scale*d.Max()+v.Offset
	return span{min(a, b), max(a, b)}
}

func (s span) magnitude() int64 { return max(-s.lo, s.hi) }

func (s span) times(t span) span {
	a, b := arith.SatMul(s.lo, t.lo), arith.SatMul(s.lo, t.hi)
	c, d := arith.SatMul(s.hi, t.lo), arith.SatMul(s.hi, t.hi)
	return span{min(a, b, c, d), max(a, b, c, d)}
}

// tighten narrows x. A bound that saturated says nothing.
func (p *Problem) tighten(x Var, to span) {
	if arith.Abs(to.lo) == infinite {
		to.lo = model.NoMin
	}
	if arith.Abs(to.hi) == infinite {
		to.hi = model.NoMax
	}
	if had := p.span(x); to.lo > had.lo || to.hi < had.hi {
		p.restrict(x, model.Range(to.lo, to.hi))
		now := p.span(x)
		p.changed = p.changed || now.lo/2 != had.lo/2 && had.lo < -leastClamp || now.hi/2 != had.hi/2 && had.hi > leastClamp
	}
}

// outside returns the open roots that have values past ±limit.
func (p *Problem) outside(limit int64) (roots []Var) {
	for x, v := range p.views {
		if _, fixed := p.fixed(v.Root); v.Root == Var(x) && !fixed && !p.within(v.Root, -limit, limit) {
			roots = append(roots, v.Root)
		}
	}
	return roots
}

// boundEverything derives what bounds it can for the variables that the engine
// cannot hold, and cuts off those that remain.
func (p *Problem) boundEverything() {
	if len(p.outside(engine.MaxValue)) == 0 {
		return
	}
	p.deriveBounds()
	limit := int64(leastClamp)
	notice := func(v int64) {
		if v = arith.Abs(v); v >= 0 && v < infinite {
			limit = max(limit, min(arith.SatMul(v, 1<<10), engine.MaxValue))
		}
	}
	for _, d := range p.domains {
		notice(d.Min())
		notice(d.Max())
	}
	for i := range p.Linears {
		notice(p.Linears[i].Bound)
	}
	for _, x := range p.outside(engine.MaxValue) {
		if p.Infeasible {
			return
		}
		p.clamp, p.clamped = limit, append(p.clamped, x)
		p.restrict(x, model.Range(-limit, limit))
	}
	p.changed = true
}

// deriveBounds propagates bounds, taking those that are missing as infinite.
func (p *Problem) deriveBounds() {
	const rounds = 64
	p.changed = true
	for round := 0; p.changed && !p.Infeasible && round < rounds; round++ {
		p.changed = false
		for i := range p.Linears {
			p.boundByLinear(&p.Linears[i])
		}
		for _, i := range p.Calls {
			p.boundByCall(p.Model.Constraint(int(i)))
		}
	}
}

func (p *Problem) boundByLinear(l *Linear) {
	if l.When == True {
		p.boundByRow(l.Terms, 1, l.Bound)
	}
	if l.When == True && l.Equality {
		p.boundByRow(l.Terms, -1, arith.SatMul(l.Bound, -1))
	} else if l.Else == True && !l.Equality {
		p.boundByRow(l.Terms, -1, arith.SatAdd(arith.SatMul(l.Bound, -1), -1))
	}
}

// boundByRow propagates sign · Σ terms ≤ bound, unless a sum overflows.
func (p *Problem) boundByRow(terms []Term, sign, bound int64) {
	least := func(t Term) int64 {
		c := arith.SatMul(sign, t.Coef)
		return span{c, c}.times(p.span(t.Var)).lo
	}
	slack, unbounded, ok := bound, -1, arith.Abs(bound) < infinite
	for i, t := range terms {
		switch l := least(t); {
		case !ok || l == infinite || t.Coef == model.NoMin || l == -infinite && unbounded >= 0:
			return
		case l == -infinite:
			unbounded = i
		default:
			slack, ok = arith.Add(slack, -l)
		}
	}
	for i, t := range terms {
		room, fits := slack, ok && t.Coef != 0 && (unbounded < 0 || unbounded == i)
		if fits && unbounded < 0 {
			room, fits = arith.Add(slack, least(t))
		}
		if c := sign * t.Coef; fits && c > 0 {
			p.tighten(t.Var, span{-infinite, arith.FloorDiv(room, c)})
		} else if fits {
			p.tighten(t.Var, span{arith.CeilDiv(room, c), infinite})
		}
	}
}

// Clamped reports whether some variable was cut off, so that a search which finds
// nothing has proved nothing.
func (p *Problem) Clamped() bool { return p.clamp != 0 }

// Limit returns the magnitude at which variables were cut off.
func (p *Problem) Limit() int64 { return p.clamp }

// WithinClamp reports whether the clamp spares the given values of the model's variables.
func (p *Problem) WithinClamp(values []int64) bool {
	return !slices.ContainsFunc(p.clamped, func(x Var) bool { return values[x.Model()] < -p.clamp || values[x.Model()] > p.clamp })
}

// NothingPastClamp reports whether the clamp is shown to have lost no solution
// whose objective lies in wanted. With enumerate, outputs count even if nothing
// constrains them. It starts again from the model, and only reads p.
func (p *Problem) NothingPastClamp(wanted model.Set, enumerate bool) bool {
	m := p.Model
	q := lower(context.Background(), m, p.opts)
	if m.Goal != model.Satisfy && !q.Infeasible {
		q.restrict(Of(m.Objective), wanted)
	}
	for range 2 {
		if q.simplify(); !q.Infeasible {
			q.deriveBounds()
		}
	}
	if q.Infeasible {
		return true
	}
	matters := q.countDemand(enumerate)
	for _, x := range p.clamped {
		s, l := q.span(x), q.View(x).Root.Lit()
		// A variable that nothing reads needs only one value within the clamp.
		idle := matters[l] == 0 && matters[l.Not()] == 0 && len(q.domains[l.Var()].Intersect(model.Range(-p.clamp, p.clamp))) > 0
		if s.magnitude() > p.clamp && !idle {
			return false
		}
	}
	return true
}
