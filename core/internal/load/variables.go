package load

import (
	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/presolve"
	"example.com/portfolio/internal/model"
)

// bindVariables gives each variable of the model its image: first the roots, then
// the Booleans that are literals of those, and last the views of either.
// It returns which roots are such literals.
func (l *loader) bindVariables() []bool {
	p := l.problem
	end := presolve.Var(p.NumVars())
	defined := make([]bool, end)
	for i := range p.Linears {
		if row := &p.Linears[i]; row.Defines {
			defined[row.When.Var()] = true
		}
	}
	l.Reserve(int(end))
	for x := presolve.Var(1); x < end; x++ {
		if p.View(x).Root == x && !defined[x] {
			l.Bind(x.Model(), l.newVariable(p.Domain(x)))
		}
	}
	for i := range p.Linears {
		if row := &p.Linears[i]; row.Defines {
			e := l.viewed(p.View(row.Terms[0].Var))
			var lit engine.Lit
			if row.Equality {
				lit = l.Is(e, row.Bound)
			} else {
				lit = l.AtMost(e, row.Bound)
			}
			x := row.When.Var()
			lit ^= engine.Lit(row.When & 1)
			l.BindLit(x.Model(), lit)
			if d := p.Domain(x); d.Min() == d.Max() {
				l.AddClause(lit ^ engine.Lit(1-d.Min()))
			}
		}
	}
	for x := presolve.Var(1); x < end; x++ {
		switch v := p.View(x); {
		case v.Root == x:
		case defined[v.Root] && v.Scale == 1-2*v.Offset && v.Offset>>1 == 0:
			l.BindLit(x.Model(), l.Lit(v.Root.Model())^engine.Lit(v.Offset))
		default:
			l.Bind(x.Model(), l.viewed(v))
		}
	}
	return defined
}

func (l *loader) newVariable(domain model.Set) build.Expr {
	const small = 1 << 30
	switch lo, hi := domain.Min(), domain.Max(); {
	case lo == hi:
		return build.Constant(lo)
	case lo > -small && hi < small && domain.Size() == 2:
		return build.Expr{Var: engine.Var(l.NewBool()), Scale: hi - lo, Offset: lo}
	}
	return build.Of(l.NewInt(domain))
}

func (l *loader) viewed(v presolve.View) build.Expr {
	e := l.Expr(v.Root.Model())
	if v.Scale < 0 {
		e, v.Scale = e.Neg(), -v.Scale
	}
	return build.Expr{Var: e.Var, Scale: v.Scale * e.Scale, Offset: v.Scale*e.Offset + v.Offset}
}
