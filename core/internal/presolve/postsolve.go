package presolve

import (
	"slices"

	"example.com/portfolio/internal/model"
)

// Postsolve returns a solution of the model, given the values of the roots. It
// only reads the problem, which Finish has made ready.
func (p *Problem) Postsolve(rootValue func(Var) int64) []int64 {
	values := make([]int64, p.NumVars())
	values[0] = 1
	for x := Var(1); int(x) < len(values); x++ {
		if p.views[x].Root == x {
			values[x] = rootValue(x)
		}
	}
	valueOf := func(x Var) int64 {
		v := p.views[x]
		return v.Scale*values[v.Root] + v.Offset
	}
	isTrue := func(l Lit) bool { return valueOf(l.Var()) != int64(l&1) }
	for _, l := range slices.Backward(p.repairs) {
		var sum int64
		for _, t := range l.Terms {
			sum += t.Coef * valueOf(t.Var)
		}
		if l.holds(sum) != isTrue(l.When) {
			values[p.views[l.When.Var()].Root] ^= 1
		}
	}
	for x := range values {
		values[x] = valueOf(Var(x))
	}
	return values[1 : p.Model.NumVars()+1]
}

// Finish frees the constraints, once they are loaded. From then on the problem
// is never written to, so that workers may share it.
func (p *Problem) Finish() {
	for x := range p.views {
		p.View(Var(x))
	}
	p.Clauses, p.Linears, p.Members, p.Calls, p.domains = nil, nil, nil, nil, nil
	p.Resources, p.derived = nil, model.Model{}
}
