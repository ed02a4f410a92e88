package scheduling

import (
	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/model"
)

func init() { build.RegisterSides("portfolio_cumulative", postCumulativeSides) }

// postCumulativeSides adds that the capacity holds as each task starts: the task decomposition of Schutt
// and others ("Why cumulative decomposition is not as bad as it sounds", 2009). It names no point in time.
func postCumulativeSides(b *build.Builder, c model.Constraint) {
	starts, lengths, uses := b.Exprs(c.Vars(0)), b.Exprs(c.Vars(1)), b.Exprs(c.Vars(2))
	for j, start := range starts {
		load := []build.Term{{Coef: 1, Expr: uses[j]}, {Coef: -1, Expr: b.Expr(c.Var(3))}}
		for i, use := range uses {
			if i == j || use.Max(b) == 0 {
				continue
			}
			begun := b.Side([]build.Term{{Coef: 1, Expr: starts[i]}, {Coef: -1, Expr: start}}, 0)
			ended := b.Side(gapTerms(build.Task{Start: starts[i], Duration: lengths[i]}, build.Task{Start: start, Duration: lengths[j]}), 0)
			load = append(load, useIf(b, both(b, begun, ended.Not()), use))
		}
		b.LessEq(b.AtLeast(lengths[j], 1), load, 0)
	}
}

// useIf returns a term that is use if the literal is true, and else 0.
func useIf(b *build.Builder, running engine.Lit, use build.Expr) build.Term {
	if use.Fixed(b) {
		return build.Term{Coef: use.Min(b), Expr: b.Truth(running)}
	}
	taken := build.Of(b.NewInt(model.Range(0, use.Max(b))))
	b.Equal(running, []build.Term{{Coef: 1, Expr: use}, {Coef: -1, Expr: taken}}, 0)
	b.AddClause(running, b.AtMost(taken, 0))
	return build.Term{Coef: 1, Expr: taken}
}
