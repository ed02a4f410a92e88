// Package arithmetic has the non-linear integer builtins, and parity.
package arithmetic

import (
	"example.com/portfolio/core/internal/build"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/model"
)

// register gives a predicate z = x op y its poster.
func register(name string, post func(b *build.Builder, x, y, z build.Expr)) {
	build.Register(name, func(b *build.Builder, c model.Constraint) {
		post(b, b.Expr(c.Var(0)), b.Expr(c.Var(1)), b.Expr(c.Var(2)))
	})
}

// raise pushes x ≥ v with a lazy reason, which is made only if the bound moves.
func raise(s *engine.Propagation, x engine.Var, v int64, hint engine.Hint) bool {
	return v <= s.Min(x) || s.Raise(x, v, s.Lazy(hint))
}

// lower is raise for x ≤ v.
func lower(s *engine.Propagation, x engine.Var, v int64, hint engine.Hint) bool {
	return raise(s, x.Neg(), -v, hint)
}

// postOnBounds adds a propagator that runs when a bound of any of xs moves.
func postOnBounds(b *build.Builder, p engine.Propagator, xs ...engine.Var) {
	id := b.Post(p, engine.Cheap)
	for _, x := range xs {
		b.WakeOnBounds(id, x)
	}
}

// difference returns the terms of x − y.
func difference(x, y build.Expr) []build.Term {
	return []build.Term{{Coef: 1, Expr: x}, {Coef: -1, Expr: y}}
}

// fresh returns a new variable from lo to hi.
func fresh(b *build.Builder, lo, hi int64) build.Expr {
	return build.Of(b.NewInt(model.Range(lo, hi)))
}

// reach returns the greatest magnitude of x.
func reach(b *build.Builder, x build.Expr) int64 { return max(x.Max(b), -x.Min(b)) }

// tabulates reports whether a function of x is to be encoded value by value.
func tabulates(b *build.Builder, x build.Expr) bool {
	size := b.Size(x.Var)
	return size <= int64(b.Options.EncodeLimit) && b.Afford(4*size)
}

// signs is one of the four ways to mirror two operands. Their product or
// quotient is mirrored if just one of them is.
type signs engine.Hint

const allSigns signs = 4

func (m signs) apply(x, y, z engine.Var) (_, _, _ engine.Var) {
	first, second := engine.Var(m&1), engine.Var(m>>1)
	return x ^ first, y ^ second, z ^ first ^ second
}

// rule names the push that a propagator made, under some signs.
type rule engine.Hint

func (m signs) hint(r rule) engine.Hint { return engine.Hint(r)<<2 | engine.Hint(m) }

func splitHint(h engine.Hint) (signs, rule) { return signs(h & 3), rule(h >> 2) }
