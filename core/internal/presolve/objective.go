package presolve

import (
	"slices"

	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/internal/model"
)

// expandObjective writes the cost as a sum, by substituting the equations that
// define it and its terms. Core-guided search works on those terms.
func (p *Problem) expandObjective() {
	cost := Linear{Guard: Guard{True, False}, Terms: []Term{{1, Of(p.Model.Objective)}}}
	if p.Model.Goal == model.Maximize {
		cost.Terms[0].Coef = -1
	}
	p.Cost = slices.Clone(cost.Terms)
	if !p.opts.ExpandObjective {
		return
	}
	// A variable counts as defined by the equation in which it is the widest term.
	definition := map[Var]*Linear{}
	for i := range p.Linears {
		if l := &p.Linears[i]; l.normal && l.Equality && l.When == True && p.isSmall(l) {
			if t := p.widest(l.Terms); arith.Abs(t.Coef) == 1 && !p.isBool(t.Var) && definition[t.Var] == nil {
				definition[t.Var] = l
			}
		}
	}
	var terms []Term
	var offset int64
	fits := true
	check := func(v int64, ok bool) int64 {
		fits = fits && ok
		return v
	}
	for pending := cost.Terms; len(pending) > 0 && fits; {
		t := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		v := p.View(t.Var)
		offset = check(arith.MulAdd(t.Coef, v.Offset, offset))
		t = Term{check(arith.Mul(t.Coef, v.Scale)), v.Root}
		l := definition[t.Var]
		if l == nil {
			terms = append(terms, t)
			continue
		}
		delete(definition, t.Var)
		factor := t.Coef * p.widest(l.Terms).Coef
		offset = check(arith.MulAdd(factor, l.Bound, offset))
		for _, u := range l.Terms {
			if u.Var != t.Var {
				pending = append(pending, Term{check(arith.Mul(-factor, u.Coef)), u.Var})
			}
		}
	}
	if fits {
		p.Cost, p.CostOffset = terms, offset
	}
}

// widest returns the objective's term, or else the first that spans the most.
func (p *Problem) widest(terms []Term) Term {
	var best Term
	var most int64 = -1
	objective := p.View(Of(p.Model.Objective)).Root
	for _, t := range terms {
		if t.Var == objective {
			return t
		}
		d := p.domains[t.Var]
		if span := arith.Abs(t.Coef) * (d.Max() - d.Min()); span > most {
			best, most = t, span
		}
	}
	return best
}
