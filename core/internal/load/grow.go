package load

import (
	"context"
	"slices"

	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/presolve"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/model"
)

// Growth adds to a program in one solver's store. Constraints only take solutions
// away, so whatever was learned from the model alone still holds.
type Growth struct {
	*build.Builder
	// Variables are those that a solution must fix beyond the program's.
	Variables []engine.Var

	program *Program
	store   *engine.Store
	// How much of the model is loaded, and how much of that by the program.
	vars, constraints, customs, programVars int
}

// Growth returns the means to add to a clone of the program's store.
func (p *Program) Growth(s *engine.Store) *Growth {
	m := p.Model
	return &Growth{
		Builder: p.Builder.Onto(s.Loader(), m.NumVars()), program: p, store: s,
		vars: m.NumVars(), constraints: m.NumConstraints(), customs: len(m.Customs), programVars: m.NumVars(),
	}
}

// Solution returns the values of all the model's variables, once all is fixed.
func (g *Growth) Solution() []int64 {
	values := g.program.Solution(g.store)
	for x := g.programVars; x < g.vars; x++ {
		values = append(values, g.Value(&g.store.Domains, model.Var(x)))
	}
	return values
}

// Add loads what is new in m, at the root. It reports false if that needs a fresh start.
func (g *Growth) Add(ctx context.Context, m *model.Model) (bool, error) {
	if m.NumVars() == g.vars && m.NumConstraints() == g.constraints && len(m.Customs) == g.customs {
		return true, nil
	}
	l := &loader{store: g.store, Builder: g.Onto(g.store.Loader(), m.NumVars()), ctx: ctx}
	if l.settle(); l.Infeasible() {
		return true, ctx.Err()
	}
	part, start := g.newPart(m), g.store.End()
	var err error
	// With no option set, presolve leaves each variable as it is.
	if l.problem, err = presolve.Run(ctx, part, exchange.Request{KeepSolutions: true}); err != nil {
		return false, err
	}
	if l.problem.Infeasible {
		l.AddClause()
		return true, nil
	}
	if l.problem.Clamped() || checkRange(l.problem) != nil || !l.bindPart(g.vars) {
		return false, nil
	}
	if err := l.post(); err != nil {
		return false, err
	}
	l.settle()
	for x := start; x < g.store.End(); x += 2 {
		if kind := l.Kind(x); kind == engine.Boolean || kind == engine.Integer {
			g.Variables = append(g.Variables, x)
		}
	}
	g.store.Spend(16*m.NumVars() + 64*part.NumConstraints())
	g.Builder, g.vars, g.constraints, g.customs = l.Builder, m.NumVars(), m.NumConstraints(), len(m.Customs)
	return ctx.Err() == nil, ctx.Err()
}

// newPart returns m with its new constraints only. An old variable with a vast domain
// gets the bounds that it has in the store, or it would be clamped again.
func (g *Growth) newPart(m *model.Model) *model.Model {
	const vast = 1 << 32
	part := m.Unconstrained()
	part.Search, part.Customs = model.Search{}, m.Customs[g.customs:]
	for i := g.constraints; i < m.NumConstraints(); i++ {
		c := m.Constraint(i)
		part.Copy(c, c.Mode, c.Control)
	}
	for x := range model.Var(g.vars) {
		if d := m.Domain(x); d.Min() < d.Max() && (d.Min() < -vast || d.Max() > vast) {
			e := g.Expr(x)
			part.Restrict(x, model.Range(e.Min(g), e.Max(g)))
		}
	}
	return part
}

// bindPart makes the variables from old on, and gives the others what presolve found of them.
func (l *loader) bindPart(old int) bool {
	p, m := l.problem, l.problem.Model
	for x := range model.Var(p.NumVars() - 1) {
		if int(x) >= m.NumVars() || p.View(presolve.Of(x)).Root != presolve.Of(x) {
			return false
		}
		if domain := p.Domain(presolve.Of(x)); int(x) >= old {
			l.Bind(x, l.newVariable(domain))
		} else if !slices.Equal(domain, m.Domain(x)) {
			l.In(engine.True, l.Expr(x), domain)
		}
	}
	return true
}
