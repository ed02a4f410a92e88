package presolve

import (
	"iter"
	"slices"

	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/internal/model"
)

// demand counts, for each literal, the constraints that its being false may break.
// The literal of an integer stands for its being high.
type demand []int32

// frozen is a count that no removal brings down to one.
const frozen = 1 << 30

// followPolarity uses Booleans that only their own definition wants false. Such a
// Boolean may as well be true whenever its condition is. So a reification needs
// only one direction, while a bound or a value can lend its literal outright.
func (p *Problem) followPolarity(enumerate bool) {
	wanted := p.countDemand(enumerate)
	// Models define a Boolean before they use it, so from the end one pass mostly does.
	for again, round := true, 0; again && round < maxRounds; round++ {
		before := len(p.repairs)
		for i := len(p.Linears) - 1; i >= 0; i-- {
			l := &p.Linears[i]
			if whole := *l; len(l.Terms) > 1 && p.isSmall(l) && p.halve(&l.Guard, wanted) {
				p.countLinear(wanted, &whole, -1)
				p.countLinear(wanted, l, 1)
				p.repairs = append(p.repairs, whole)
			}
		}
		again = len(p.repairs) > before
	}
	for i := range p.Linears {
		if l := &p.Linears[i]; p.opts.Views && p.comparesInteger(l) {
			if l.Else == False {
				p.complete(l.When, &l.Else, wanted)
			} else if l.When == False {
				p.complete(l.Else, &l.When, wanted)
			}
		}
	}
}

// complete adds the missing direction of a half reification, if no other
// constraint minds its control being true.
func (p *Problem) complete(control Lit, missing *Lit, wanted demand) {
	if control = p.resolve(control); wanted[control.Not()] == 1 {
		*missing = control.Not()
		wanted.add(control, 1)
	}
}

// halve drops the direction of a reification that nothing needs.
func (p *Problem) halve(g *Guard, wanted demand) bool {
	switch {
	case !g.Reified():
		return false
	case wanted[p.resolve(g.Else)] == 1:
		g.Else = False
	case wanted[p.resolve(g.When)] == 1:
		g.When = False
	default:
		return false
	}
	return true
}

// isSmall reports whether Postsolve can add up l without overflow.
func (p *Problem) isSmall(l *Linear) bool {
	var total int64
	for _, t := range l.Terms {
		d := p.domains[t.Var]
		total = arith.SatAdd(total, arith.SatMul(arith.Abs(t.Coef), max(-d.Min(), d.Max())))
	}
	return l.normal && total < 1<<62
}

// countDemand is countUses, with the variables frozen that the user or the search can see.
func (p *Problem) countDemand(enumerate bool) demand {
	wanted, m := p.countUses(), p.Model
	if m.Goal != model.Satisfy {
		p.freeze(wanted, Of(m.Objective))
	}
	for _, phase := range m.Search.Phases {
		for _, x := range phase.Vars {
			p.freeze(wanted, Of(x))
		}
	}
	for i := 0; enumerate && i < len(m.Outputs); i++ {
		p.freeze(wanted, Of(m.Outputs[i]))
	}
	return wanted
}

func (p *Problem) freeze(wanted demand, x Var) {
	l := p.View(x).Root.Lit()
	wanted[l], wanted[l.Not()] = frozen, frozen
}

// countUses returns the demand of the constraints.
func (p *Problem) countUses() demand {
	wanted := make(demand, 2*p.NumVars())
	p.freeze(wanted, 0)
	for c := range p.AllCalls() {
		for x := range CallVars(c) {
			p.freeze(wanted, Of(x))
		}
	}
	for _, member := range p.Members {
		p.freeze(wanted, member.Var)
		p.countGuard(wanted, member.Guard, 1)
	}
	for _, c := range p.Clauses {
		p.countClause(wanted, c, 1)
	}
	for i := range p.Linears {
		p.countLinear(wanted, &p.Linears[i], 1)
	}
	return wanted
}

// CallVars yields the variables among the arguments of a constraint.
func CallVars(c model.Constraint) iter.Seq[model.Var] {
	return func(yield func(model.Var) bool) {
		for i, param := range c.Predicate.Definition().Params {
			if param.HoldsVars() && slices.ContainsFunc(c.Vars(i), func(x model.Var) bool { return !yield(x) }) {
				return
			}
		}
	}
}

func (p *Problem) countGuard(wanted demand, g Guard, n int32) {
	wanted.add(p.resolve(g.When).Not(), n)
	wanted.add(p.resolve(g.Else).Not(), n)
}

func (d demand) add(l Lit, n int32) {
	if d[l] < frozen {
		d[l] += n
	}
}

// count notes that the condition guarded by g is helped by l.
func (d demand) count(g Guard, l Lit, n int32) {
	if g.When != False {
		d.add(l, n)
	}
	if g.Else != False {
		d.add(l.Not(), n)
	}
}

func (p *Problem) countClause(wanted demand, c Clause, n int32) {
	p.countGuard(wanted, c.Guard, n)
	for _, l := range c.Lits {
		wanted.count(c.Guard, p.resolve(l), n)
	}
}

func (p *Problem) countLinear(wanted demand, l *Linear, n int32) {
	p.countGuard(wanted, l.Guard, n)
	for _, t := range l.Terms {
		v := p.View(t.Var)
		helper := v.Root.Lit()
		if (t.Coef > 0) == (v.Scale > 0) {
			helper = helper.Not()
		}
		wanted.count(l.Guard, helper, n)
		if l.Equality {
			wanted.count(l.Guard, helper.Not(), n)
		}
	}
}

// comparesInteger reports whether l compares one proper integer with a constant.
func (p *Problem) comparesInteger(l *Linear) bool {
	return l.normal && len(l.Terms) == 1 && !p.isBool(p.View(l.Terms[0].Var).Root)
}

// findDefinitions picks, for each Boolean that has one, a comparison that defines it.
func (p *Problem) findDefinitions() {
	defined := make([]bool, p.NumVars())
	for i := range p.Linears {
		l := &p.Linears[i]
		if p.resolveGuard(&l.Guard) && l.Reified() && p.comparesInteger(l) && !defined[l.When.Var()] {
			l.Defines, defined[l.When.Var()] = true, true
		}
	}
}
