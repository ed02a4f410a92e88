package build

import (
	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/engine"
)

// Shifted is Var + Offset: an expression whose atoms take no division. The offset
// is small enough that no value within ±MaxValue overflows with it.
type Shifted struct {
	Var    engine.Var
	Offset int64
}

// Shifted returns e in that form, with a new variable only if it must.
func (b *Builder) Shifted(e Expr) Shifted {
	if e.Scale != 1 || arith.Abs(e.Offset) > engine.MaxValue/4 {
		return Shifted{Var: b.Var(e)}
	}
	return Shifted{e.Var, e.Offset}
}

// Expr returns x as an expression.
func (x Shifted) Expr() Expr { return Expr{x.Var, 1, x.Offset} }

// Neg returns −x.
func (x Shifted) Neg() Shifted { return Shifted{x.Var.Neg(), -x.Offset} }

// Min returns the lower bound of x.
func (x Shifted) Min(s Bounds) int64 { return s.Min(x.Var) + x.Offset }

// Max returns the upper bound of x.
func (x Shifted) Max(s Bounds) int64 { return s.Max(x.Var) + x.Offset }

// RootMin returns the lower bound of x at the root.
func (x Shifted) RootMin(s Bounds) int64 { return s.RootMin(x.Var) + x.Offset }

// MinAt returns the lower bound of x just before event t.
func (x Shifted) MinAt(s Bounds, t engine.Time) int64 { return s.MinAt(x.Var, t) + x.Offset }

// MaxAt returns the upper bound of x just before event t.
func (x Shifted) MaxAt(s Bounds, t engine.Time) int64 { return s.MaxAt(x.Var, t) + x.Offset }

// AtLeast returns the atom x ≥ v.
func (x Shifted) AtLeast(v int64) engine.Atom { return engine.AtLeast(x.Var, v-x.Offset) }

// AtMost returns the atom x ≤ v.
func (x Shifted) AtMost(v int64) engine.Atom { return engine.AtMost(x.Var, v-x.Offset) }

// Precede makes the empty q say x ≤ y.
func (x Shifted) Precede(q *engine.Inequality, y Shifted) {
	q.Add(1, x.Var)
	q.Add(-1, y.Var)
	q.Bound = y.Offset - x.Offset
}
