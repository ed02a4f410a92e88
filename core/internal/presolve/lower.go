package presolve

import (
	"context"

	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/options"
)

// lowering restates one call, whose truth is tied to g.
type lowering func(p *Problem, c model.Constraint, g Guard)

// loweringOf returns nil for the predicates that stay calls.
func loweringOf(name string) lowering {
	switch name {
	case "int_eq", "bool_eq", "bool2int":
		return difference(equal, 0)
	case "int_ne", "bool_xor", "bool_not":
		return difference(notEqual, 0)
	case "int_le":
		return difference(lessEq, 0)
	case "int_lt":
		return difference(lessEq, -1)
	case "int_lin_eq":
		return weightedSum(equal)
	case "int_lin_ne":
		return weightedSum(notEqual)
	case "int_lin_le", "bool_lin_le":
		return weightedSum(lessEq)
	case "bool_lin_eq":
		return func(p *Problem, c model.Constraint, g Guard) {
			p.addLinear(g, equal, append(p.weighted(c, 1), Term{-1, Of(c.Var(2))}), 0)
		}
	case "int_plus":
		return func(p *Problem, c model.Constraint, g Guard) {
			p.addLinear(g, equal, append(p.terms.take(3), Term{1, Of(c.Var(0))}, Term{1, Of(c.Var(1))}, Term{-1, Of(c.Var(2))}), 0)
		}
	case "set_in":
		return func(p *Problem, c model.Constraint, g Guard) {
			p.Members = append(p.Members, Member{g, Of(c.Var(0)), c.Set(1)})
		}
	case "bool_clause":
		return disjunction(false, 0, 1)
	case "bool_or":
		return disjunction(false, 0, 0)
	case "array_bool_or":
		return disjunction(false, 0)
	case "bool_le":
		return disjunction(false, 1, 0)
	case "bool_lt":
		return disjunction(true, 0, 1)
	case "bool_and":
		return disjunction(true, 1, 1)
	case "array_bool_and":
		return disjunction(true, 1)
	}
	return nil
}

func lower(ctx context.Context, m *model.Model, opts options.Presolve) *Problem {
	n := m.NumVars() + 1
	p := &Problem{Model: m, opts: opts, views: make([]View, n), domains: make([]model.Set, n), changed: true}
	p.views[0], p.domains[0] = View{0, 1, 0}, truthValues[True]
	for x := Var(1); int(x) < n; x++ {
		p.views[x], p.domains[x] = View{x, 1, 0}, m.Domain(x.Model())
		if len(p.domains[x]) == 0 {
			p.Infeasible = true
			return p
		}
	}
	lowerings := make([]lowering, model.NumPredicates())
	for id := range lowerings {
		lowerings[id] = loweringOf(model.PredicateID(id).Definition().Name)
	}
	for i := range m.NumConstraints() {
		if i%4096 == 0 && ctx.Err() != nil {
			break
		}
		c := m.Constraint(i)
		g := Guard{True, False}
		if c.Mode != model.Enforced {
			g.When = Of(c.Control).Lit()
		}
		if c.Mode == model.Reified {
			g.Else = g.When.Not()
		}
		if restate := lowerings[c.Predicate]; restate != nil {
			restate(p, c, g)
		} else {
			p.Calls = append(p.Calls, int32(i))
		}
	}
	return p
}

type relation uint8

const (
	lessEq relation = iota
	equal
	notEqual
)

// addLinear simplifies at once, so that what a merge consumes is never stored.
func (p *Problem) addLinear(g Guard, r relation, terms []Term, bound int64) {
	if r == notEqual {
		g = g.negated()
	}
	l := Linear{Guard: g, Terms: terms, Bound: bound, Equality: r != lessEq}
	if p.simplifyLinear(&l); l.Guard != dropped {
		p.Linears = append(p.Linears, l)
	}
}

func difference(r relation, bound int64) lowering {
	return func(p *Problem, c model.Constraint, g Guard) {
		p.addLinear(g, r, append(p.terms.take(2), Term{1, Of(c.Var(0))}, Term{-1, Of(c.Var(1))}), bound)
	}
}

func weightedSum(r relation) lowering {
	return func(p *Problem, c model.Constraint, g Guard) { p.addLinear(g, r, p.weighted(c, 0), c.Int(2)) }
}

func (p *Problem) weighted(c model.Constraint, spare int) []Term {
	coefs := c.Ints(0)
	terms := p.terms.take(len(coefs) + spare)
	for i, x := range c.Vars(1) {
		terms = append(terms, Term{coefs[i], Of(x)})
	}
	return terms
}

// disjunction lowers a call that is a clause, or the negation of one, over its
// arguments. An argument's sign is 1 if its variables are negated in the clause.
func disjunction(negated bool, signs ...Lit) lowering {
	return func(p *Problem, c model.Constraint, g Guard) {
		size := 0
		for i := range signs {
			size += len(c.Vars(i))
		}
		lits := p.lits.take(size)
		for i, sign := range signs {
			for _, x := range c.Vars(i) {
				lits = append(lits, Of(x).Lit()^sign)
			}
		}
		if negated {
			g = g.negated()
		}
		p.Clauses = append(p.Clauses, Clause{g, lits})
	}
}

func (p *Problem) addClause(lits ...Lit) {
	p.Clauses = append(p.Clauses, Clause{Guard{True, False}, append(p.lits.take(len(lits)), lits...)})
}
