package build

import (
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/model"
)

// WideRange is the range from which a variable has too many values to be refuted one by one.
const WideRange = 1 << 14

// sidePosters is filled before main starts, and is read-only from then on.
var sidePosters = map[model.PredicateID]Poster{}

// RegisterSides is for a predicate whose propagators explain themselves by values, so that nothing
// learned at one place holds at another. The poster states it again, by Booleans that compare its
// variables with each other. It is called in a solver's own store, if that refutes values one by one.
func RegisterSides(name string, post Poster) { sidePosters[mustName(name)] = post }

// CallSides adds what RegisterSides says, if two of the variables are wide.
func (b *Builder) CallSides(c model.Constraint) {
	post, ok := sidePosters[c.Predicate]
	if !ok || c.Mode != model.Enforced {
		return
	}
	wide, longest := 0, 0
	for i, param := range c.Predicate.Definition().Params {
		if !param.HoldsVars() {
			continue
		}
		longest = max(longest, len(c.Vars(i)))
		for _, x := range c.Vars(i) {
			if y := b.Underlying(x).Var; b.Max(y)-b.Min(y) >= WideRange {
				wide++
			}
		}
	}
	if wide >= 2 && longest <= b.Options.OrderLimit {
		b.Spend(64 * longest * longest)
		post(b, c)
	}
}

// Side returns a new literal that is true exactly when Σ terms ≤ bound.
func (b *Builder) Side(terms []Term, bound int64) engine.Lit {
	l := b.NewBool()
	b.LessEq(l, terms, bound)
	b.Greater(l.Not(), terms, bound)
	return l
}

// Ranges returns the present bounds of those variables of the model that are images of integers and pass the test.
func (b *Builder) Ranges(wanted func(x model.Var, e Expr) bool) (bounds []model.Bound) {
	for x, im := range b.images {
		if e := Expr(im); im.Scale != 0 && wanted(model.Var(x), e) {
			bounds = append(bounds, model.Bound{Var: model.Var(x), Min: e.Min(b), Max: e.Max(b)})
		}
	}
	return bounds
}
