package presolve

import (
	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/internal/model"
)

// View says that a variable is Scale · Root + Offset. A root is its own view. The
// root of an open Boolean is a Boolean.
type View struct {
	Root          Var
	Scale, Offset int64
}

// viewLimit bounds the values of variables that a proper view may join, so that
// no chain of views overflows.
const viewLimit = 1 << 30

// NumVars returns the number of variables, the constant included.
func (p *Problem) NumVars() int { return len(p.views) }

// View returns x in terms of its root.
func (p *Problem) View(x Var) View {
	for {
		v := &p.views[x]
		up := p.views[v.Root]
		if up.Root == v.Root {
			return *v
		}
		*v = View{up.Root, v.Scale * up.Scale, v.Scale*up.Offset + v.Offset}
	}
}

// Domain returns the values of a root.
func (p *Problem) Domain(root Var) model.Set { return p.domains[root] }

// fixed returns the value of a root, if it has only one.
func (p *Problem) fixed(root Var) (int64, bool) {
	d := p.domains[root]
	return d[0].Min, len(d) == 1 && d[0].Min == d[0].Max
}

func (p *Problem) within(root Var, lo, hi int64) bool {
	return p.domains[root].Min() >= lo && p.domains[root].Max() <= hi
}

func (p *Problem) isBool(root Var) bool { return p.within(root, 0, 1) }

// resolve returns l as a constant or a literal of a root.
func (p *Problem) resolve(l Lit) Lit {
	v := p.View(l.Var())
	if value, ok := p.fixed(v.Root); ok {
		return l&1 ^ Lit(1-(v.Scale*value+v.Offset))
	}
	return v.Root.Lit() ^ l&1 ^ Lit(v.Offset)
}

// restrict removes the values of x outside allowed. An empty domain is never
// stored, so that the rest of a pass can go on.
func (p *Problem) restrict(x Var, allowed model.Set) {
	v := p.View(x)
	allowed = v.preimage(allowed)
	had := p.domains[v.Root]
	if len(allowed) == 1 && allowed.Min() <= had.Min() && allowed.Max() >= had.Max() {
		return
	}
	if left := had.Intersect(allowed); len(left) == 0 {
		p.Infeasible = true
	} else {
		p.domains[v.Root] = left
		p.changed = p.changed || left.Min() == left.Max()
	}
}

// preimage returns the values of the root for which the view lies in set.
func (v View) preimage(set model.Set) model.Set {
	if v.Scale == 1 && v.Offset == 0 {
		return set
	}
	var parts []model.Interval
	for _, part := range set.Intersect(model.Range(-viewLimit, viewLimit)) {
		lo, hi := part.Min-v.Offset, part.Max-v.Offset
		if v.Scale < 0 {
			lo, hi = hi, lo
		}
		parts = append(parts, model.Interval{Min: arith.CeilDiv(lo, v.Scale), Max: arith.FloorDiv(hi, v.Scale)})
	}
	return model.Union(parts)
}

var truthValues = [2]model.Set{{{Min: 1, Max: 1}}, {{Min: 0, Max: 0}}}

// assert makes l true.
func (p *Problem) assert(l Lit) {
	if l = p.resolve(l); l == False {
		p.Infeasible = true
	} else if l != True {
		p.domains[l.Var()], p.changed = truthValues[l&1], true
	}
}

// mergeLits makes two literals one.
func (p *Problem) mergeLits(a, b Lit) {
	switch a, b = p.resolve(a), p.resolve(b); {
	case a == b:
	case a == b.Not():
		p.Infeasible = true
	case a <= False:
		p.assert(b ^ a)
	case b <= False:
		p.assert(a ^ b)
	default:
		opposite := int64((a ^ b) & 1)
		p.views[max(a, b).Var()], p.changed = View{min(a, b).Var(), 1 - 2*opposite, opposite}, true
	}
}

// substitute uses a normal equation of two terms to make one a view of the
// other, and reports whether the equation is then redundant.
func (p *Problem) substitute(root, child Term, bound int64) bool {
	if arith.Abs(child.Coef) != 1 || arith.Abs(root.Coef) == 1 && p.isBool(child.Var) && !p.isBool(root.Var) {
		root, child = child, root
	}
	v := View{root.Var, -root.Coef * child.Coef, bound * child.Coef}
	switch {
	case arith.Abs(child.Coef) != 1:
		return false
	case v.Scale == 1 && v.Offset == 0:
		if !p.opts.Merge {
			return false
		}
	case !p.opts.Views, arith.Abs(v.Scale) > viewLimit, arith.Abs(v.Offset) > 1<<61,
		!p.within(root.Var, -viewLimit, viewLimit), !p.within(child.Var, -viewLimit, viewLimit):
		return false
	}
	p.restrict(root.Var, v.preimage(p.domains[child.Var]))
	if value, ok := p.fixed(root.Var); ok {
		value = v.Scale*value + v.Offset
		p.restrict(child.Var, model.Range(value, value))
	} else if !p.Infeasible {
		p.views[child.Var], p.changed = v, true
	}
	return true
}
