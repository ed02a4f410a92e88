package presolve

import (
	"slices"

	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/internal/model"
)

// loosened is the problem with each definition reduced to the direction that
// matters: a cost that is only wanted low is at least its sum, say. From any of
// its solutions, working the definitions out again gives one of the problem that
// is no worse. So what may be done to its other variables may be done to the problem's.
type loosened struct {
	linears     []Linear
	clauses     []Clause
	wanted      demand
	defined     []bool // by root
	definitions []func(values []int64)
}

func (p *Problem) loosen() *loosened {
	r := &loosened{linears: slices.Clone(p.Linears), clauses: slices.Clone(p.Clauses), wanted: p.countUses(), defined: make([]bool, p.NumVars())}
	if p.Model.Goal != model.Satisfy {
		v := p.View(Of(p.Model.Objective))
		better := v.Root.Lit()
		if (v.Scale > 0) == (p.Model.Goal == model.Minimize) {
			better = better.Not()
		}
		r.wanted[better] = frozen
	}
	for again, round := true, 0; again && round < maxRounds; round++ {
		again = false
		for i := range slices.Backward(r.linears) {
			again = p.loosenLinear(r, &r.linears[i]) || again
		}
		for i := range slices.Backward(r.clauses) {
			again = p.loosenClause(r, &r.clauses[i]) || again
		}
	}
	return r
}

func (p *Problem) loosenLinear(r *loosened, l *Linear) bool {
	if !l.Reified() && (!l.Equality || l.When != True) || !p.isSmall(l) {
		return false
	}
	whole := *l
	if l.Reified() {
		if slices.ContainsFunc(l.Terms, func(t Term) bool { return t.Var == l.When.Var() }) || !p.halve(&l.Guard, r.wanted) {
			return false
		}
		p.define(r, whole.When.Var(), func(values []int64) int64 { return whole.When.valueFor(whole.holds(sumOf(whole.Terms, values))) })
	} else {
		t, ok := p.halveEquation(l, r.wanted)
		if !ok {
			return false
		}
		p.define(r, t.Var, func(values []int64) int64 { return whole.solve(t, values) })
	}
	p.countLinear(r.wanted, &whole, -1)
	p.countLinear(r.wanted, l, 1)
	return true
}

// halveEquation makes an inequality of an equation, if one of its terms can take up
// all the slack and no other constraint minds.
func (p *Problem) halveEquation(l *Linear, wanted demand) (Term, bool) {
	sum := p.activity(l.Terms)
	for _, t := range l.Terms {
		d, rising := p.domains[t.Var], t.Var.Lit()
		if arith.Abs(t.Coef) != 1 || len(d) > 1 {
			continue
		} else if t.Coef < 0 {
			rising = rising.Not()
		}
		switch width := d.Max() - d.Min(); {
		case wanted[rising.Not()] == 1 && sum.lo+width >= l.Bound:
			l.Equality = false
			return t, true
		case wanted[rising] == 1 && sum.hi-width <= l.Bound:
			l.Equality, l.Guard, l.Bound = false, l.negated(), l.Bound-1
			return t, true
		}
	}
	return Term{}, false
}

func (p *Problem) loosenClause(r *loosened, c *Clause) bool {
	whole := *c
	if !c.Reified() || slices.ContainsFunc(c.Lits, func(l Lit) bool { return l.Var() == c.When.Var() }) || !p.halve(&c.Guard, r.wanted) {
		return false
	}
	p.define(r, whole.When.Var(), func(values []int64) int64 {
		return whole.When.valueFor(slices.ContainsFunc(whole.Lits, func(l Lit) bool { return values[l.Var()] == l.valueFor(true) }))
	})
	p.countClause(r.wanted, whole, -1)
	p.countClause(r.wanted, *c, 1)
	return true
}

func (p *Problem) define(r *loosened, x Var, value func(values []int64) int64) {
	if r.defined[x] = true; p.witness != nil {
		r.definitions = append(r.definitions, func(values []int64) { values[x] = value(values) })
	}
}

// redefine makes a solution of the problem from one of r.
func (r *loosened) redefine(values []int64) {
	for _, definition := range slices.Backward(r.definitions) {
		definition(values)
	}
}

// valueFor returns the value of the variable that gives l the given truth.
func (l Lit) valueFor(truth bool) int64 {
	if truth == l.IsNeg() {
		return 0
	}
	return 1
}

func sumOf(terms []Term, values []int64) (sum int64) {
	for _, t := range terms {
		sum += t.Coef * values[t.Var]
	}
	return sum
}

func (l *Linear) holds(sum int64) bool { return sum == l.Bound || sum < l.Bound && !l.Equality }

// solve returns the value that the equation gives to one of its unit terms.
func (l *Linear) solve(t Term, values []int64) int64 {
	return values[t.Var] + t.Coef*(l.Bound-sumOf(l.Terms, values))
}

// fixDually fixes each variable at a bound if nothing wants it to be further from it.
func (p *Problem) fixDually() {
	r := p.loosen()
	for x := range p.openRoots() {
		value := p.domains[x].Min()
		if r.wanted[x.Lit()] > 0 {
			value = p.domains[x].Max()
		}
		if r.defined[x] || r.wanted[x.Lit()] > 0 && r.wanted[x.Lit().Not()] > 0 {
			continue
		}
		if p.restrict(x, model.Range(value, value)); p.witness != nil {
			p.witness[x] = value
		}
	}
	r.redefine(p.witness)
}
