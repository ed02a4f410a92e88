package load

import (
	"fmt"

	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/model"
)

// custom runs a propagator that another program has written. It takes nothing on trust
// that it can check cheaply: a reason must hold, and fixed variables must satisfy Holds.
type custom struct {
	*model.Custom
	exprs map[model.Var]build.Expr

	store  *engine.Propagation // during a run
	failed bool
	atoms  []engine.Atom
	values []int64
}

func (l *loader) postCustoms() {
	for i := 0; i < len(l.problem.Model.Customs) && !l.stopped(); i++ {
		l.postCustom(&l.problem.Model.Customs[i])
	}
}

func (l *loader) postCustom(c *model.Custom) {
	p := &custom{Custom: c, exprs: map[model.Var]build.Expr{}}
	for _, x := range c.Vars {
		p.exprs[x] = l.Expr(x)
	}
	id := l.Post(p, engine.Medium)
	for _, x := range c.Vars {
		l.WakeOnBounds(id, p.exprs[x].Var)
	}
}

func (p *custom) Fork() engine.Propagator { return &custom{Custom: p.Custom, exprs: p.exprs} }

func (p *custom) Propagate(s *engine.Propagation) bool {
	p.store, p.failed = s, false
	s.Spend(8 + 4*len(p.Vars))
	if p.Custom.Propagate(p); p.failed {
		return false
	}
	p.values, p.atoms = p.values[:0], p.atoms[:0]
	for _, x := range p.Vars {
		e := p.exprs[x]
		if !e.Fixed(s) {
			return true
		}
		p.values, p.atoms = append(p.values, e.Min(s)), append(p.atoms, s.Lowest(e.Var), s.Highest(e.Var))
	}
	return p.Holds(p.values) || s.Fail(s.Because(0, p.atoms...))
}

func (p *custom) expr(x model.Var) build.Expr {
	e, ok := p.exprs[x]
	if !ok {
		panic(fmt.Sprintf("%s uses a variable that it was not posted on", p.Name))
	}
	return e
}

func (p *custom) Range(x model.Var) (lo, hi int64) {
	e := p.expr(x)
	return e.Min(p.store), e.Max(p.store)
}

func (p *custom) Infer(b model.Bound, because []model.Bound) bool {
	if lo, hi := p.Range(b.Var); !p.failed && (b.Min > lo || b.Max < hi) {
		e, why := p.expr(b.Var), p.reason(because)
		p.failed = b.Min > lo && !p.store.Push(e.AtLeast(b.Min), why) || b.Max < hi && !p.store.Push(e.AtMost(b.Max), why)
	}
	return !p.failed
}

func (p *custom) Fail(because []model.Bound) {
	p.failed = p.failed || !p.store.Fail(p.reason(because))
}

func (p *custom) reason(because []model.Bound) engine.Reason {
	p.atoms = p.atoms[:0]
	for _, b := range because {
		if lo, hi := p.Range(b.Var); lo < b.Min || hi > b.Max {
			panic(fmt.Sprintf("%s gives a reason that does not hold; see Model.CheckPropagators", p.Name))
		}
		e := p.expr(b.Var)
		if b.Min != model.NoMin {
			p.atoms = append(p.atoms, e.AtLeast(b.Min))
		}
		if b.Max != model.NoMax {
			p.atoms = append(p.atoms, e.AtMost(b.Max))
		}
	}
	p.store.Spend(4 * len(because))
	return p.store.Because(0, p.atoms...)
}
