// Package graph holds the constraints whose values are indices of an array.
package graph

import (
	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/constraint/counting"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/model"
)

func init() { build.Register("portfolio_inverse", postInverse) }

// postInverse encodes inverse as [fᵢ = j] ⇔ [gⱼ = i]. That removes a taken value
// from the other variables and finds the only taker of a value, on both sides.
func postInverse(b *build.Builder, c model.Constraint) {
	f, g := indices(b, c.Vars(0), c.Int(3)), indices(b, c.Vars(1), c.Int(2))
	if b.Infeasible() {
		return
	}
	const literalsPerArc = 4
	if !b.Afford(literalsPerArc * min(countValues(b, f), countValues(b, g))) {
		postFollower(b, f, g)
		postFollower(b, g, f)
		counting.AllDifferent(b, f, false)
		counting.AllDifferent(b, g, false)
		return
	}
	if countValues(b, g) < countValues(b, f) {
		f, g = g, f
	}
	takers := make([][]int64, len(g))
	for i, x := range f {
		for _, choice := range b.Choices(x) {
			back := b.Is(g[choice.Value], int64(i))
			b.AddRowClause(choice.Lit.Not(), back)
			b.AddRowClause(choice.Lit, back.Not())
			takers[choice.Value] = append(takers[choice.Value], int64(i))
		}
	}
	for j, y := range g {
		b.In(engine.True, y, model.SetOf(takers[j]...))
	}
	if c.WantsDomain && !b.Infeasible() {
		counting.AllDifferent(b, f, true)
	}
}

// indices confines xs to the indices of an array as long as xs that starts at
// base, and returns them counted from 0.
func indices(b *build.Builder, xs []model.Var, base int64) []build.Expr {
	shifted := b.Exprs(xs)
	for i, x := range shifted {
		b.Within(x, base, base+int64(len(xs))-1)
		shifted[i] = x.Plus(-base)
	}
	return shifted
}

func countValues(b *build.Builder, xs []build.Expr) (total int64) {
	for _, x := range xs {
		total += b.Size(x.Var)
	}
	return total
}

// follower enforces fᵢ = j ⇒ gⱼ = i, for an inverse that is too large to encode.
// It waits until fᵢ is fixed, which then explains the push.
type follower struct {
	f, g  []build.Expr
	atoms []engine.Atom
}

func postFollower(b *build.Builder, f, g []build.Expr) {
	p := &follower{f: f, g: g}
	id := b.Post(p, engine.Cheap)
	for i, x := range f {
		b.Track(id, x.Var, engine.Tag(i))
		b.Track(id, x.Var.Neg(), engine.Tag(i))
	}
	for i, x := range f {
		if x.Fixed(b) {
			b.Within(g[x.Min(b)], int64(i), int64(i))
		}
	}
}

func (p *follower) Fork() engine.Propagator { return &follower{f: p.f, g: p.g} }

func (p *follower) Propagate(s *engine.Propagation) bool {
	s.Spend(len(s.Changes()))
	for _, i := range s.Changes() {
		if x := p.f[i]; x.Fixed(s) {
			p.atoms = s.AppendFixed(p.atoms[:0], x.Var)
			y, why := p.g[x.Min(s)], s.Because(0, p.atoms...)
			if !s.Push(y.AtLeast(int64(i)), why) || !s.Push(y.AtMost(int64(i)), why) {
				return false
			}
		}
	}
	return true
}
