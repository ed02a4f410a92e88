package why

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"example.com/portfolio/internal/model"
)

// group is the index of one constraint of the author's.
type group int32

// members is what the compiler made of such a constraint.
type members struct {
	name        string
	constraints []int
	customs     []model.Custom
	// rigid says that a Boolean cannot switch it off, or only by weakening its propagation.
	rigid bool
}

// Problem is a model whose constraints are divided into those that may be blamed, and the rest.
type Problem struct {
	model   *model.Model
	groups  []members
	byName  map[string]group
	certain members // never blamed, always there
	// definitions give the compiler's own variables their values, and forbid nothing.
	// Many constraints may share one, so it belongs to none and is there if it is used.
	definitions map[model.Var]int
}

// Constraints returns the problem of blaming the author's constraints. One that
// has no source stands for itself.
func Constraints(m *model.Model) *Problem {
	m = exposeBounds(m)
	p := &Problem{model: m, byName: map[string]group{}, definitions: definitions(m)}
	sources := m.Sources
	for i := range m.NumConstraints() {
		for len(sources) > 0 && sources[0].End <= i {
			sources = sources[1:]
		}
		if len(sources) == 0 || sources[0].First > i {
			p.add(fmt.Sprintf("constraint %d: %.100s", i+1, m.Constraint(i)), i)
		} else if defining, ok := p.definitions[sources[0].Defined]; !ok || defining != i {
			p.add(sources[0].Name, i)
		}
	}
	for _, c := range m.Customs {
		p.groups = append(p.groups, members{name: c.Name, customs: []model.Custom{c}, rigid: true})
	}
	return p
}

// Assumptions returns the problem of blaming only what MiniZinc's assume was given.
func Assumptions(m *model.Model) *Problem {
	p := &Problem{model: m, byName: map[string]group{}, certain: members{customs: m.Customs}}
	assumed := m.Assumed
	for i := range m.NumConstraints() {
		if len(assumed) > 0 && assumed[0].First == i {
			p.add(assumed[0].Name, i)
			assumed = assumed[1:]
		} else {
			p.certain.constraints = append(p.certain.constraints, i)
		}
	}
	return p
}

func (p *Problem) add(name string, constraint int) {
	g, known := p.byName[name]
	if !known {
		g = group(len(p.groups))
		p.byName[name], p.groups = g, append(p.groups, members{name: name})
	}
	predicate, members := p.model.Constraint(constraint).Predicate.Definition(), &p.groups[g]
	members.constraints = append(members.constraints, constraint)
	members.rigid = members.rigid || !predicate.Reifiable || strings.HasPrefix(predicate.Name, "portfolio_")
}

// subset returns a model in which the hard groups hold, and each of the soft ones if its switch is 1.
func (p *Problem) subset(hard, soft []group) (m *model.Model, switches []model.Var) {
	b := subsetBuilder{Problem: p, m: p.model.Unconstrained(), used: make([]bool, p.model.NumVars())}
	b.require(p.certain)
	for _, g := range hard {
		b.require(p.groups[g])
	}
	for _, g := range soft {
		on := b.m.NewBool()
		for _, i := range p.groups[g].constraints {
			b.guard(p.model.Constraint(i), on)
		}
		switches = append(switches, on)
	}
	for len(b.undefined) > 0 {
		c := p.model.Constraint(b.undefined[0])
		b.undefined = b.undefined[1:]
		b.copy(c, c.Mode, c.Control)
	}
	for x, used := range b.used {
		if domain := b.m.Domain(model.Var(x)); !used && len(domain) > 0 {
			v := min(max(domain[0].Min, 0), domain[0].Max)
			b.m.Require(model.Bound{Var: model.Var(x), Min: v, Max: v})
		}
	}
	return b.m, switches
}

type subsetBuilder struct {
	*Problem
	m         *model.Model
	used      []bool
	undefined []int // definitions that are used, and yet to be added
}

func (b *subsetBuilder) use(x model.Var) {
	if !b.used[x] {
		b.used[x] = true
		if i, ok := b.definitions[x]; ok {
			b.undefined = append(b.undefined, i)
		}
	}
}

func (b *subsetBuilder) copy(c model.Constraint, mode model.Mode, control model.Var) {
	for x := range variables(c) {
		b.use(x)
	}
	b.m.Copy(c, mode, control)
}

func (b *subsetBuilder) require(g members) {
	for _, i := range g.constraints {
		c := b.model.Constraint(i)
		b.copy(c, c.Mode, c.Control)
	}
	for _, c := range g.customs {
		b.m.Customs = append(b.m.Customs, c)
		for _, x := range c.Vars {
			b.use(x)
		}
	}
}

// guard adds on → c. If c has a control already it gets a new one, which on ties to the old.
func (b *subsetBuilder) guard(c model.Constraint, on model.Var) {
	m := b.m
	if domain := m.Domain(c.Control); c.Mode == model.Enforced || slices.Equal(domain, model.SetOf(1)) {
		b.copy(c, model.Implied, on)
		return
	}
	control, tie := m.NewBool(), "int_le_imp"
	if c.Mode == model.Reified {
		tie = "int_eq_imp"
	}
	b.copy(c, c.Mode, control)
	m.Post(tie, on, m.VarsArg(c.Control), m.VarsArg(control))
}

// variables yields those of a constraint, its control included, as often as they occur.
func variables(c model.Constraint) iter.Seq[model.Var] {
	return func(yield func(model.Var) bool) {
		for i, param := range c.Predicate.Definition().Params {
			if param.HoldsVars() && slices.ContainsFunc(c.Vars(i), func(x model.Var) bool { return !yield(x) }) {
				return
			}
		}
		if c.Mode != model.Enforced {
			yield(c.Control)
		}
	}
}
