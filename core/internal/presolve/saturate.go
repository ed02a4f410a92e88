package presolve

import (
	"slices"

	"example.com/portfolio/internal/model"
)

// saturation relaxes a problem, so that the limit stands for every value from there on, on either side.
// Each solution of the model is one of the relaxation once its values are cut down to the limit.
type saturation struct {
	*Problem
	// ends has the literals that put a clamped root at its lower and its upper limit.
	ends map[Var][2]Lit
}

func (p *Problem) saturate() {
	s := saturation{p, map[Var][2]Lit{}}
	for _, x := range p.clamped {
		s.ends[x] = [2]Lit{p.newRoot(model.Range(0, 1)).Lit(), p.newRoot(model.Range(0, 1)).Lit()}
		p.domains[x] = s.image(p.domains[x])
	}
	members := p.Members
	p.Members = nil
	for _, m := range members {
		if s.isClamped(m.Var) {
			p.Members = append(p.Members, Member{Guard{m.When, False}, m.Var, s.image(m.Set)})
			m = Member{Guard{m.Else, False}, m.Var, s.image(m.Set.Complement())}
		}
		p.Members = append(p.Members, m)
	}
	for _, x := range p.clamped {
		for side, l := range s.ends[x] {
			p.Members = append(p.Members, Member{Guard{l, l.Not()}, x, model.SetOf(p.clamp * int64(2*side-1))})
		}
	}
	linears := p.Linears
	p.Linears = nil
	for _, l := range linears {
		s.relaxLinear(l)
	}
	p.Calls = slices.DeleteFunc(p.Calls, func(i int32) bool {
		return slices.ContainsFunc(slices.Collect(CallVars(p.Model.Constraint(int(i)))), func(x model.Var) bool { return s.isClamped(Of(x)) })
	})
}

// isClamped holds of a clamped root and of the variables that equal it; no other view joins such wide ones.
func (s saturation) isClamped(x Var) bool {
	_, is := s.ends[s.View(x).Root]
	return is
}

func (s saturation) image(set model.Set) model.Set {
	parts := slices.Clone(set)
	for i, part := range parts {
		parts[i] = model.Interval{Min: max(-s.clamp, min(part.Min, s.clamp)), Max: max(-s.clamp, min(part.Max, s.clamp))}
	}
	return model.Union(parts)
}

// relaxLinear keeps a bound on a sum from above unless a term may be less than it seems, and likewise from below.
func (s saturation) relaxLinear(l Linear) {
	var less, more []Lit
	for _, t := range l.Terms {
		if ends, isClamped := s.ends[s.View(t.Var).Root]; isClamped && t.Coef > 0 {
			less, more = append(less, ends[0]), append(more, ends[1])
		} else if isClamped {
			less, more = append(less, ends[1]), append(more, ends[0])
		}
	}
	add := func(g Guard, equality bool, bound int64) {
		s.Linears = append(s.Linears, Linear{Guard: g, Terms: slices.Clone(l.Terms), Bound: bound, Equality: equality})
	}
	switch {
	case less == nil:
		s.Linears = append(s.Linears, l)
	case !l.Equality:
		add(Guard{s.unless(l.When, less), s.unless(l.Else, more)}, false, l.Bound)
	case l.Bound != model.NoMin:
		add(Guard{s.unless(l.When, less), False}, false, l.Bound)
		add(Guard{False, s.unless(l.When, more)}, false, l.Bound-1)
		add(Guard{False, s.unless(l.Else, append(less, more...))}, true, l.Bound)
	}
}

// unless returns a literal that follows from l if none of the excuses holds.
func (s saturation) unless(l Lit, excuses []Lit) Lit {
	if l == False {
		return False
	}
	applies := s.newRoot(model.Range(0, 1)).Lit()
	s.addClause(append([]Lit{l.Not(), applies}, excuses...)...)
	return applies
}
