// Package lookup has the constraints that look a value up: element, table and regular.
package lookup

import (
	"slices"

	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/model"
)

func init() {
	build.Register("array_var_int_element", postVariableElement)
	build.Register("array_var_bool_element", postVariableElement)
}

// entry is a place of the array that the index may choose.
type entry struct {
	chosen engine.Lit
	x      build.Expr
}

// postVariableElement adds z = xs[index]. Each entry gets the rows chosen ⇒ z ≤ x
// and chosen ⇒ z ≥ x, which the engine runs as edges, and which are the linear
// explanations of Baauw, Flippo and Demirović (2025). Two hulls bound z while the
// index is open. Small domains get value reasoning as well.
func postVariableElement(b *build.Builder, c model.Constraint) {
	s, index, xs, z := &b.Domains, b.Expr(c.Var(0)), c.Vars(1), b.Expr(c.Var(2))
	if b.Within(index, 1, int64(len(xs))); b.Infeasible() {
		return
	}
	var entries []entry
	lo, hi := int64(engine.MaxValue), int64(-engine.MaxValue)
	for _, choice := range b.Choices(index) {
		x := b.Expr(xs[choice.Value-1])
		entries = append(entries, entry{choice.Lit, x})
		lo, hi = min(lo, x.Min(s)), max(hi, x.Max(s))
	}
	if !slices.ContainsFunc(entries, func(e entry) bool { return !e.x.Fixed(s) }) {
		postConstantElement(b, index, z, c.WantsDomain, func(i int64) int64 { return b.Expr(xs[i-1]).Min(s) })
		return
	}
	b.Within(z, lo, hi)
	for _, e := range entries {
		b.Equal(e.chosen, []build.Term{{Coef: 1, Expr: e.x}, {Coef: -1, Expr: z}}, 0)
	}
	entries = slices.DeleteFunc(entries, func(e entry) bool { return b.IsFalse(e.chosen) })
	if b.Infeasible() || z.Fixed(s) {
		return
	}
	if len(entries) > 1 {
		postHull(b, entries, z, false)
		postHull(b, entries, z, true)
	}
	limit := int64(b.Options.ElementValues)
	if c.WantsDomain {
		limit *= hintedFactor
	}
	if size := b.Size(z.Var); hi-lo > 1 && size <= limit && b.Afford(size*int64(len(entries))) {
		postValueSupports(b, entries, z)
	}
}

// hintedFactor widens the limit on values where the model asks for domain reasoning.
const hintedFactor = 64
