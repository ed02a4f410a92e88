package presolve

import (
	"iter"

	"example.com/portfolio/internal/model"
)

// newRoot adds a variable that the model does not have.
func (p *Problem) newRoot(domain model.Set) Var {
	x := Var(len(p.views))
	p.views, p.domains = append(p.views, View{x, 1, 0}), append(p.domains, domain)
	return x
}

// newView returns a variable that is the given view of a root.
func (p *Problem) newView(v View) Var {
	if v.Scale == 1 && v.Offset == 0 {
		return v.Root
	}
	x := p.newRoot(nil)
	p.views[x] = v
	return x
}

// breaking returns p.Breaking, which it makes when first asked.
func (p *Problem) breaking() Lit {
	if p.Breaking == True {
		if p.Breaking = p.newRoot(model.Range(0, 1)).Lit(); p.witness != nil {
			p.witness = append(p.witness, 1)
		}
	}
	return p.Breaking
}

// derive adds a call of a predicate whose arguments are arrays of variables.
func (p *Problem) derive(name string, arrays ...[]model.Var) {
	id, _ := model.ByName(name)
	args := make([]model.Arg, len(arrays))
	for i, xs := range arrays {
		args[i] = p.derived.VarsArg(xs...)
	}
	if err := p.derived.Add(id, model.Enforced, 0, args...); err != nil {
		panic("presolve: " + err.Error())
	}
}

// AllCalls yields the model's calls that are left, and then those that presolve
// has added, which may name its own variables.
func (p *Problem) AllCalls() iter.Seq[model.Constraint] {
	return func(yield func(model.Constraint) bool) {
		for _, i := range p.Calls {
			if !yield(p.Model.Constraint(int(i))) {
				return
			}
		}
		for i := range p.derived.NumConstraints() {
			if !yield(p.derived.Constraint(i)) {
				return
			}
		}
	}
}
