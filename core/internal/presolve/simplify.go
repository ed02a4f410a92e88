package presolve

import (
	"cmp"
	"slices"

	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/internal/model"
)

// simplify restates every constraint over roots, and turns those that have
// become trivial into domains, merges and views.
func (p *Problem) simplify() {
	for round := 0; p.changed && !p.Infeasible && round < maxRounds; round++ {
		p.changed = false
		for i := range p.Linears {
			p.simplifyLinear(&p.Linears[i])
		}
		for i := range p.Members {
			p.simplifyMember(&p.Members[i])
		}
		for i := range p.Clauses {
			p.simplifyClause(&p.Clauses[i])
		}
		p.sweep()
	}
}

func (p *Problem) sweep() {
	p.Linears = slices.DeleteFunc(p.Linears, func(l Linear) bool { return l.Guard == dropped })
	p.Members = slices.DeleteFunc(p.Members, func(m Member) bool { return m.Guard == dropped })
	p.Clauses = slices.DeleteFunc(p.Clauses, func(c Clause) bool { return c.Guard == dropped })
}

// resolveGuard reports whether the constraint still says anything.
func (p *Problem) resolveGuard(g *Guard) bool {
	g.When, g.Else = p.resolve(g.When), p.resolve(g.Else)
	if g.When == True {
		p.assert(g.Else.Not())
		g.Else = False
	} else if g.Else == True {
		p.assert(g.When.Not())
		g.When = False
	}
	return *g != dropped
}

// become replaces a condition by a literal.
func (p *Problem) become(g *Guard, l Lit) {
	switch {
	case l == True:
		p.assert(g.Else.Not())
	case l == False:
		p.assert(g.When.Not())
	case g.When == True:
		p.assert(l)
	case g.Else == True:
		p.assert(l.Not())
	case g.Reified() && p.opts.Merge:
		p.mergeLits(g.When, l)
	default:
		when, otherwise := g.When, g.Else
		// g may lie in p.Clauses, which is about to grow.
		*g = dropped
		if when != False {
			p.addClause(when.Not(), l)
		}
		if otherwise != False {
			p.addClause(otherwise.Not(), l.Not())
		}
		return
	}
	*g = dropped
}

func (p *Problem) simplifyClause(c *Clause) {
	if !p.resolveGuard(&c.Guard) {
		return
	}
	kept := c.Lits[:0]
	for _, l := range c.Lits {
		if l = p.resolve(l); l == True {
			p.become(&c.Guard, True)
			return
		} else if l != False {
			kept = append(kept, l)
		}
	}
	slices.Sort(kept)
	c.Lits = slices.Compact(kept)
	switch {
	case len(c.Lits) == 0:
		p.become(&c.Guard, False)
	case len(c.Lits) == 1:
		p.become(&c.Guard, c.Lits[0])
	case c.Else == True:
		for _, l := range c.Lits {
			p.assert(l.Not())
		}
		c.Guard = dropped
	}
}

func (p *Problem) simplifyMember(m *Member) {
	if !p.resolveGuard(&m.Guard) {
		return
	}
	v := p.View(m.Var)
	m.Var, m.Set = v.Root, v.preimage(m.Set)
	p.simplifyUnary(&m.Guard, m.Var, m.Set)
}

// simplifyUnary simplifies the condition root ∈ set.
func (p *Problem) simplifyUnary(g *Guard, root Var, set model.Set) {
	d := p.domains[root]
	switch rest := set.From(d.Min()); {
	case len(rest) == 0 || rest[0].Min > d.Max():
		p.become(g, False)
	case rest[0].Min <= d.Min() && rest[0].Max >= d.Max():
		p.become(g, True)
	case p.isBool(root):
		p.become(g, root.Lit()^Lit(1-min(rest[0].Max, 1)))
	case g.When == True:
		p.restrict(root, slices.Clone(set))
		*g = dropped
	case g.Else == True && len(d) < manyHoles:
		p.restrict(root, set.Complement())
		*g = dropped
	}
}

// manyHoles is where removing one more value by copying a domain gets too slow.
const manyHoles = 256

func (p *Problem) simplifyLinear(l *Linear) {
	if !p.resolveGuard(&l.Guard) || !p.normalise(l) {
		return
	}
	switch terms := l.Terms; {
	case len(terms) == 0 && (l.Bound == 0 || l.Bound > 0 && !l.Equality):
		p.become(&l.Guard, True)
	case len(terms) == 0:
		p.become(&l.Guard, False)
	case len(terms) == 1:
		part := [1]model.Interval{{Min: model.NoMin, Max: l.Bound}}
		if l.Equality {
			part[0].Min = l.Bound
		}
		p.simplifyUnary(&l.Guard, terms[0].Var, part[:])
	case len(terms) > 2 || !l.Equality:
	case l.When == True:
		if p.substitute(terms[0], terms[1], l.Bound) {
			l.Guard = dropped
		}
	case l.Else == True && p.opts.Merge && p.isBool(terms[0].Var) && p.isBool(terms[1].Var) &&
		terms[0].Coef == 1 && l.Bound == (terms[1].Coef+1)/2 && arith.Abs(terms[1].Coef) == 1:
		// a − b ≠ 0 makes the two opposite, and a + b ≠ 1 the same.
		p.mergeLits(terms[0].Var.Lit(), terms[1].Var.Lit()^Lit(1-l.Bound))
		l.Guard = dropped
	}
}

// normalise reports false, and leaves l as it is, if that would overflow.
func (p *Problem) normalise(l *Linear) bool {
	sum, bound, fits := p.sum[:0], l.Bound, l.Bound != model.NoMin
	check := func(v int64, ok bool) int64 {
		fits = fits && ok
		return v
	}
	for _, t := range l.Terms {
		v := p.View(t.Var)
		if value, ok := p.fixed(v.Root); ok {
			v.Offset += v.Scale * value
		} else {
			sum = append(sum, Term{check(arith.Mul(t.Coef, v.Scale)), v.Root})
		}
		bound = check(arith.Add(bound, -check(arith.Mul(t.Coef, v.Offset))))
	}
	p.sum = sum
	slices.SortFunc(sum, func(a, b Term) int { return cmp.Compare(a.Var, b.Var) })
	merged, divisor := sum[:0], int64(0)
	for i := 0; i < len(sum); {
		t := sum[i]
		for i++; i < len(sum) && sum[i].Var == t.Var; i++ {
			t.Coef = check(arith.Add(t.Coef, sum[i].Coef))
		}
		if t.Coef != 0 {
			merged = append(merged, t)
			if divisor != 1 {
				divisor = arith.GCD(t.Coef, divisor)
			}
		}
	}
	if l.normal = fits && arith.Abs(bound) < model.NoMax; !l.normal {
		return false
	}
	if divisor > 1 {
		for i := range merged {
			merged[i].Coef /= divisor
		}
		if l.Equality && bound%divisor != 0 {
			merged, bound = nil, -1
		}
		bound = arith.FloorDiv(bound, divisor)
	}
	if len(merged) > 0 && merged[0].Coef < 0 {
		for i := range merged {
			merged[i].Coef = -merged[i].Coef
		}
		if bound = -bound; !l.Equality {
			l.Guard, bound = l.negated(), bound-1
		}
	}
	l.Terms, l.Bound = append(l.Terms[:0], merged...), bound
	return true
}
