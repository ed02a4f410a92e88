package build

import (
	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/engine"
)

// Expr is Scale · Var + Offset, with a positive Scale: a variable of the model as
// the engine sees it. Its values, and the product alone, lie within ±MaxValue.
type Expr struct {
	Var           engine.Var
	Scale, Offset int64
}

// Of returns x as an expression.
func Of(x engine.Var) Expr { return Expr{x, 1, 0} }

// Constant returns v as an expression.
func Constant(v int64) Expr { return Expr{engine.One, 1, v - 1} }

// Neg returns −e.
func (e Expr) Neg() Expr { return Expr{e.Var.Neg(), e.Scale, -e.Offset} }

// Plus returns e + c, whose values must lie within ±MaxValue.
func (e Expr) Plus(c int64) Expr { return Expr{e.Var, e.Scale, e.Offset + c} }

// At returns the value of e when its variable is v.
func (e Expr) At(v int64) int64 { return e.Scale*v + e.Offset }

// Min returns the lower bound of e.
func (e Expr) Min(s Bounds) int64 { return e.Scale*s.Min(e.Var) + e.Offset }

// Max returns the upper bound of e.
func (e Expr) Max(s Bounds) int64 { return e.Scale*s.Max(e.Var) + e.Offset }

// Fixed reports whether e has one value left.
func (e Expr) Fixed(s Bounds) bool { return s.Fixed(e.Var) }

// AtLeast returns the atom e ≥ v, for any v.
func (e Expr) AtLeast(v int64) engine.Atom {
	least := arith.CeilDiv(arith.SatAdd(v, -e.Offset), e.Scale)
	return engine.AtLeast(e.Var, max(-engine.MaxValue, min(least, engine.MaxValue+1)))
}

// AtMost returns the atom e ≤ v, for any v.
func (e Expr) AtMost(v int64) engine.Atom { return e.AtLeast(arith.SatAdd(v, 1)).Not() }

// Solve returns the value of the variable at which e is v, if there is one.
func (e Expr) Solve(v int64) (int64, bool) {
	shifted, ok := arith.Add(v, -e.Offset)
	return shifted / e.Scale, ok && shifted%e.Scale == 0 && arith.Abs(shifted) <= engine.MaxValue
}

// Bounds is any view of the engine. The methods that take it are small enough to
// be inlined, and the compiler then knows the view and calls nothing. Keep them so.
type Bounds interface {
	Min(x engine.Var) int64
	Max(x engine.Var) int64
	Fixed(x engine.Var) bool
	RootMin(x engine.Var) int64
	MinAt(x engine.Var, t engine.Time) int64
	MaxAt(x engine.Var, t engine.Time) int64
}
