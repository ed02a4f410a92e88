package presolve

import (
	"math/big"
	"slices"

	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/presolve/exact"
	"example.com/portfolio/internal/model"
)

// translation restates, as an exact system, the constraints near the unbounded variables.
// Whatever it leaves out only makes the system weaker.
type translation struct {
	*exact.System
	p         *Problem
	vars      map[Var]exact.Var
	divisions map[[2]exact.Var][2]exact.Var
	multiples map[Var]Term // the roots that an equation makes a multiple of another
	pairs     bool
	size      int // in terms

	near, touched []bool // by root: in the rings so far, and in the next
}

const (
	mostRings       = 8
	mostTranslated  = 50_000 // terms
	mostHoles       = 64     // that are stated of a set
	highestExponent = 8
	workPerTerm     = 40
)

// reasonExactly finds the bounds that follow only from cases, or from several rows together.
func (p *Problem) reasonExactly(work int64) {
	wide := p.outside(engine.MaxValue)
	if len(wide) == 0 || p.Infeasible || !p.opts.ExactBounds {
		return
	}
	t := p.translate(wide, false)
	t.Bound(t.sidesOf(wide), work+workPerTerm*int64(t.size))
	t.takeBounds(wide)
}

// sidesOf returns the roots that the system has, and their negations.
func (t *translation) sidesOf(roots []Var) (sides []exact.Var) {
	for _, x := range roots {
		if y, mentioned := t.vars[x]; mentioned {
			sides = append(sides, y, y.Neg())
		}
	}
	return sides
}

// takeBounds gives the problem what the system knows of the roots.
func (t *translation) takeBounds(roots []Var) {
	p := t.p
	p.Infeasible = t.Infeasible()
	for _, x := range roots {
		if y, mentioned := t.vars[x]; mentioned && !p.Infeasible {
			p.tighten(x, span{clipped(t.Min(y), -infinite), clipped(t.Max(y), infinite)})
		}
	}
	p.deriveBounds()
}

func clipped(bound *big.Int, missing int64) int64 {
	if bound == nil {
		return missing
	}
	return arith.Clip(bound, infinite)
}

// translate takes the constraints in rings around the given roots, until the system is large. The globals
// that are stated pair by pair seldom bound anything, and take much work, so they are left out unless asked for.
func (p *Problem) translate(wide []Var, pairs bool) *translation {
	t := &translation{
		System: new(exact.System), p: p, vars: map[Var]exact.Var{}, divisions: map[[2]exact.Var][2]exact.Var{},
		multiples: p.multiples(), pairs: pairs, touched: make([]bool, p.NumVars()),
	}
	for _, x := range wide {
		t.touched[x] = true
	}
	t.near = slices.Clone(t.touched)
	for _, q := range p.quadratics() {
		t.addQuadratic(q)
	}
	done := make([]bool, len(p.Linears)+len(p.Members)+len(p.Clauses)+len(p.Calls))
	for ring, before := 0, -1; ring < mostRings && t.size > before; ring++ {
		before = t.size
		t.addRing(done)
		copy(t.near, t.touched)
	}
	return t
}

func (t *translation) addRing(done []bool) {
	p, next := t.p, 0
	var xs []Var
	// takes is asked of each constraint in turn, with its variables in xs.
	takes := func(g Guard) bool {
		xs = append(xs, g.When.Var(), g.Else.Var())
		take := !done[next] && t.size < mostTranslated && slices.ContainsFunc(xs, func(x Var) bool { return t.near[p.View(x).Root] })
		if take {
			done[next], t.size = true, t.size+len(xs)
		}
		next, xs = next+1, xs[:0]
		return take
	}
	for i := range p.Linears {
		l := &p.Linears[i]
		for _, term := range l.Terms {
			xs = append(xs, term.Var)
		}
		if takes(l.Guard) {
			t.addLinear(l)
		}
	}
	for _, m := range p.Members {
		if xs = append(xs, m.Var); takes(m.Guard) {
			t.addMember(t.variable(m.Var), m.Set, t.atom(m.When.Not()))
			t.addMember(t.variable(m.Var), m.Set.Complement(), t.atom(m.Else.Not()))
		}
	}
	for _, c := range p.Clauses {
		for _, l := range c.Lits {
			xs = append(xs, l.Var())
		}
		if takes(c.Guard) {
			t.addClause(c)
		}
	}
	for _, i := range p.Calls {
		c := p.Model.Constraint(int(i))
		for x := range CallVars(c) {
			xs = append(xs, Of(x))
		}
		if takes(dropped) {
			t.addCall(c)
		}
	}
}

func (t *translation) variable(x Var) exact.Var {
	y, known := t.vars[x]
	if known {
		return y
	}
	switch v := t.p.View(x); {
	case v.Root == x:
		y = t.NewVar()
		t.addMember(y, t.p.domains[x])
		t.touched[x] = t.p.isOpen(x)
	case v.Scale == 1 && v.Offset == 0:
		y = t.variable(v.Root)
	default:
		y = t.Sum(t.term(v.Scale, v.Root), t.term(v.Offset, 0))
	}
	t.vars[x] = y
	return y
}

func (t *translation) term(coef int64, x Var) exact.Term {
	return exact.Term{Coef: big.NewInt(coef), Var: t.variable(x)}
}

func (t *translation) atom(l Lit) exact.Atom {
	if l.IsNeg() {
		return exact.AtMost(t.variable(l.Var()), 0)
	}
	return exact.AtLeast(t.variable(l.Var()), 1)
}

// imply adds that one of the atoms holds if the literal does.
func (t *translation) imply(when Lit, atoms ...exact.Atom) {
	if when == True {
		t.Require(atoms...)
	} else if when != False {
		t.Require(append(atoms, t.atom(when.Not()))...)
	}
}

// addMember adds that x is in the set, unless one of the atoms holds.
func (t *translation) addMember(x exact.Var, set model.Set, unless ...exact.Atom) {
	require := func(atoms ...exact.Atom) { t.Require(append(atoms, unless...)...) }
	if len(set) == 0 {
		require()
		return
	}
	if set.Min() != model.NoMin {
		require(exact.AtLeast(x, set.Min()))
	}
	if set.Max() != model.NoMax {
		require(exact.AtMost(x, set.Max()))
	}
	for i := 1; i < min(len(set), mostHoles); i++ {
		require(exact.AtMost(x, set[i-1].Max), exact.AtLeast(x, set[i].Min))
	}
}

func (t *translation) addLinear(l *Linear) {
	terms := make([]exact.Term, len(l.Terms))
	for i, term := range l.Terms {
		terms[i] = t.term(term.Coef, term.Var)
	}
	if len(terms) == 1 && l.Terms[0].Coef == 1 {
		t.compare(l, terms[0].Var, l.Bound)
	} else {
		t.compare(l, t.Sum(terms...), l.Bound)
	}
}

// compare ties the guard of l to sum ≤ bound, or to sum = bound.
func (t *translation) compare(l *Linear, sum exact.Var, bound int64) {
	atMost, atLeast := exact.AtMost(sum, bound), exact.AtLeast(sum, bound)
	t.imply(l.When, atMost)
	if l.Equality {
		t.imply(l.When, atLeast)
		t.imply(l.Else, atMost.Not(), atLeast.Not())
	} else {
		t.imply(l.Else, atMost.Not())
	}
}

func (t *translation) addClause(c Clause) {
	atoms := make([]exact.Atom, len(c.Lits))
	for i, l := range c.Lits {
		atoms[i] = t.atom(l)
		t.imply(c.Else, atoms[i].Not())
	}
	t.imply(c.When, atoms...)
}

func (t *translation) addQuadratic(q quadratic) {
	sum := func(terms []bigTerm) (translated []exact.Term) {
		for _, term := range terms {
			translated = append(translated, exact.Term{Coef: term.coef, Var: t.variable(term.x)})
		}
		t.size += len(terms)
		return translated
	}
	terms := sum(q.rest)
	for _, s := range q.squares {
		base := t.Sum(sum(s.base)...)
		terms = append(terms, exact.Term{Coef: s.weight, Var: t.Times(base, base)})
	}
	t.compare(&Linear{Guard: Guard{True, False}, Equality: q.equality}, t.Sum(terms...), 0)
}

func (t *translation) addCall(c model.Constraint) {
	arg := func(i int) exact.Var { return t.variable(Of(c.Var(i))) }
	// args returns the variables of the given arguments, negated if sign is 1.
	args := func(sign exact.Var, indices ...int) (xs []exact.Var) {
		for _, i := range indices {
			for _, x := range c.Vars(i) {
				xs = append(xs, t.variable(Of(x))^sign)
			}
		}
		return xs
	}
	switch c.Predicate.Definition().Name {
	case "int_abs":
		t.Require(exact.AtLeast(arg(1), 0))
		t.Maximum(arg(1), arg(0), arg(0).Neg())
	case "int_max":
		t.Maximum(arg(2), args(0, 0, 1)...)
	case "int_min":
		t.Maximum(arg(2).Neg(), args(1, 0, 1)...)
	case "array_int_maximum":
		t.Maximum(arg(0), args(0, 1)...)
	case "array_int_minimum":
		t.Maximum(arg(0).Neg(), args(1, 1)...)
	case "int_times":
		t.Equate(arg(2), t.times(Of(c.Var(0)), Of(c.Var(1))))
	case "int_div":
		t.Equate(arg(2), t.divide(arg(0), arg(1))[0])
	case "int_mod":
		t.Equate(arg(2), t.divide(arg(0), arg(1))[1])
	case "int_pow":
		if e := t.p.span(Of(c.Var(1))); e.lo == e.hi && e.lo >= 1 && e.lo <= highestExponent {
			t.Equate(arg(2), t.power(arg(0), e.lo))
		}
	case "portfolio_all_different":
		t.addAllDifferent(args(0, 0), nil)
	case "portfolio_all_different_except":
		t.addAllDifferent(args(0, 0), c.Set(1))
	case "portfolio_cumulative":
		t.addCumulative(args(0, 0), args(0, 1), args(0, 2), arg(3))
	case "array_var_int_element":
		for i, x := range args(0, 1) {
			t.Equate(arg(2), x, exact.AtMost(arg(0), int64(i)), exact.AtLeast(arg(0), int64(i)+2))
		}
	}
}

// multiples finds the equations y = a · x, which are no views where the ranges are wide.
func (p *Problem) multiples() map[Var]Term {
	found := map[Var]Term{}
	for i := range p.Linears {
		l := &p.Linears[i]
		if !l.normal || !l.Equality || l.When != True || l.Bound != 0 || len(l.Terms) != 2 {
			continue
		}
		for j, y := range l.Terms {
			if x := l.Terms[1-j]; arith.Abs(y.Coef) == 1 && arith.Abs(x.Coef) > 1 {
				found[y.Var] = Term{-y.Coef * x.Coef, x.Var}
			}
		}
	}
	return found
}

// times takes the scales out of a product, so that 2x · x and x · x are seen to be alike.
func (t *translation) times(x, y Var) exact.Var {
	scale, factors := big.NewInt(1), [...]Var{x, y}
	for i, factor := range factors {
		if v := t.p.View(factor); v.Offset == 0 {
			scale, factors[i] = arith.Product(scale, big.NewInt(v.Scale)), v.Root
		}
		if of, is := t.multiples[factors[i]]; is {
			scale, factors[i] = arith.Product(scale, big.NewInt(of.Coef)), of.Var
		}
	}
	product := t.Times(t.variable(factors[0]), t.variable(factors[1]))
	if scale.Cmp(big.NewInt(1)) == 0 {
		return product
	}
	return t.Sum(exact.Term{Coef: scale, Var: product})
}

// divide returns the quotient and the remainder, which div and mod of the same numbers share.
func (t *translation) divide(n, d exact.Var) [2]exact.Var {
	key := [2]exact.Var{n, d}
	if _, known := t.divisions[key]; !known {
		quotient, remainder := t.Divide(n, d)
		t.divisions[key] = [2]exact.Var{quotient, remainder}
	}
	return t.divisions[key]
}

func (t *translation) power(x exact.Var, exponent int64) exact.Var {
	switch {
	case exponent == 1:
		return x
	case exponent%2 == 1:
		return t.Times(x, t.power(x, exponent-1))
	}
	root := t.power(x, exponent/2)
	return t.Times(root, root)
}
