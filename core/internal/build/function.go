package build

import (
	"cmp"
	"slices"

	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/model"
)

// Select adds that z takes the value of the true choice, by domain consistent
// clauses. Other constraints keep exactly one of the literals true. Values may
// repeat. It sorts the choices.
func (b *Builder) Select(z Expr, choices []Choice) {
	slices.SortStableFunc(choices, func(p, q Choice) int { return cmp.Compare(p.Value, q.Value) })
	b.In(engine.True, z, model.SetOf(each(choices, func(c Choice) int64 { return c.Value })...))
	var supports []engine.Lit
	for i := 0; i < len(choices); {
		v := choices[i].Value
		taken := b.Is(z, v)
		supports = append(supports[:0], taken.Not())
		for ; i < len(choices) && choices[i].Value == v; i++ {
			b.AddRowClause(choices[i].Lit.Not(), taken)
			supports = append(supports, choices[i].Lit)
		}
		b.AddRowClause(supports...)
	}
}

// Tabulate adds z = f(x) by Select. It costs in step with the number of values of x.
func (b *Builder) Tabulate(x, z Expr, f func(int64) int64) {
	choices := b.Choices(x)
	for i := range choices {
		choices[i].Value = f(choices[i].Value)
	}
	b.Select(z, choices)
}
