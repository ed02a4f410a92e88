package presolve

import (
	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/internal/model"
)

// span is the bounds of a variable, where ±infinite stands for no bound.
type span struct{ lo, hi int64 }

// infinite is where saturating arithmetic stops.
const infinite = model.NoMax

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
