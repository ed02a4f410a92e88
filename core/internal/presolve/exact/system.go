// Package exact reasons on integers of any size, where a bound may be missing. It is slow and
// incomplete, and serves to find the bounds that the engine needs before it can hold a variable.
//
// All that it knows is sums, products, and clauses of bounds. Its one way to learn is to refute an
// assumption, by propagation, the simplex method and cases. What it fails to refute stays possible.
package exact

import (
	"math/big"

	"example.com/portfolio/core/internal/arith"
)

// Var is a variable or, if odd, the negation of the one before.
type Var int32

// Neg returns −x.
func (x Var) Neg() Var { return x ^ 1 }

func (x Var) column() int { return int(x >> 1) }

// Atom is Var ≥ Min.
type Atom struct {
	Var Var
	Min *big.Int
}

// AtLeast returns x ≥ v.
func AtLeast(x Var, v int64) Atom { return Atom{x, big.NewInt(v)} }

// AtMost returns x ≤ v.
func AtMost(x Var, v int64) Atom { return Atom{x.Neg(), arith.Negation(big.NewInt(v))} }

// Not returns the opposite of a.
func (a Atom) Not() Atom { return Atom{a.Var.Neg(), arith.Difference(one, a.Min)} }

// Term is Coef · Var.
type Term struct {
	Coef *big.Int
	Var  Var
}

var zero, one = new(big.Int), big.NewInt(1)

// cases is a set of the open case splits, each by its depth.
type cases uint64

// bound is a lower bound, and the splits that it rests on.
type bound struct {
	min   *big.Int // nil if there is none
	under cases
}

type change struct {
	x   Var
	was bound
}

// System is constraints on integers. The zero value has none.
type System struct {
	bounds   []bound // by Var
	trail    []change
	conflict cases
	failed   bool

	agenda
	clauses  []clause
	products []product
	tableau  tableau
	work     int64 // left, in operations on numbers

	definitions []definition   // by column
	timesOf     map[[2]Var]Var // the product of each pair of factors
	thorough    bool           // the products have been related, and the ratios of squares are looked at
	ratios      int            // that have been forbidden
}

// NewVar adds a variable with no bounds.
func (s *System) NewVar() Var {
	s.bounds, s.steps = append(s.bounds, bound{}, bound{}), append(s.steps, steps{}, steps{})
	s.readers, s.tableau.values = append(s.readers, nil), append(s.tableau.values, zero)
	s.definitions = append(s.definitions, definition{})
	return Var(len(s.bounds) - 2)
}

// Min returns the lower bound of x, or nil. It must not be changed.
func (s *System) Min(x Var) *big.Int { return s.bounds[x].min }

// Max returns the upper bound of x, or nil.
func (s *System) Max(x Var) *big.Int {
	if least := s.Min(x.Neg()); least != nil {
		return arith.Negation(least)
	}
	return nil
}

// Infeasible reports whether the system is known to have no solution.
func (s *System) Infeasible() bool { return s.failed }

// Sum returns a new variable that equals Σ terms.
func (s *System) Sum(terms ...Term) Var {
	sum := s.NewVar()
	s.definitions[sum.column()].terms = append([]Term{}, terms...)
	row := s.tableau.define(sum, terms)
	var atMost, atLeast inequality
	xs := make([]Var, len(row))
	for i, e := range row {
		t := Term{new(big.Int).Abs(e.coef), Var(2 * e.column)}
		if e.coef.Sign() < 0 {
			t.Var = t.Var.Neg()
		}
		atMost, atLeast, xs[i] = append(atMost, t), append(atLeast, Term{t.Coef, t.Var.Neg()}), t.Var
	}
	s.post(atMost, xs...)
	s.post(atLeast, xs...)
	return sum
}

// Minus returns a new variable that equals x − y.
func (s *System) Minus(x, y Var) Var { return s.Sum(Term{one, x}, Term{one, y.Neg()}) }

// Require adds that one of the atoms holds.
func (s *System) Require(atoms ...Atom) {
	if len(atoms) == 1 {
		s.set(atoms[0], 0)
		return
	}
	c, xs := append(clause(nil), atoms...), make([]Var, len(atoms))
	for i, a := range atoms {
		xs[i] = a.Var
	}
	s.clauses = append(s.clauses, c)
	s.post(c, xs...)
}

// Equate adds that x = y, unless one of the atoms holds.
func (s *System) Equate(x, y Var, unless ...Atom) { s.vanish(s.Minus(x, y), unless...) }

func (s *System) vanish(x Var, unless ...Atom) {
	s.Require(append([]Atom{AtLeast(x, 0)}, unless...)...)
	s.Require(append([]Atom{AtMost(x, 0)}, unless...)...)
}

func (s *System) holds(a Atom) bool {
	least := s.Min(a.Var)
	return least != nil && least.Cmp(a.Min) >= 0
}

func (s *System) isFalse(a Atom) bool {
	most := s.Max(a.Var)
	return most != nil && most.Cmp(a.Min) < 0
}

// width returns the upper bound less the lower, or nil.
func (s *System) width(x Var) *big.Int {
	if s.Min(x) == nil || s.Min(x.Neg()) == nil {
		return nil
	}
	return arith.Difference(s.Max(x), s.Min(x))
}

func (s *System) isFixed(x Var) bool {
	width := s.width(x)
	return width != nil && width.Sign() == 0
}

// under returns the splits that both bounds of x rest on.
func (s *System) under(x Var) cases { return s.bounds[x].under | s.bounds[x.Neg()].under }

func (s *System) set(a Atom, under cases) {
	switch {
	case s.failed || s.holds(a):
	case s.isFalse(a):
		s.fail(under | s.bounds[a.Var.Neg()].under)
	default:
		s.trail = append(s.trail, change{a.Var, s.bounds[a.Var]})
		s.bounds[a.Var] = bound{a.Min, under}
		s.wake(a.Var)
	}
}

func (s *System) fail(under cases) {
	if !s.failed {
		s.failed, s.conflict = true, under
	}
}

// undo goes back to when the trail had the given length, and nothing had failed.
func (s *System) undo(length int) {
	for i := len(s.trail) - 1; i >= length; i-- {
		s.bounds[s.trail[i].x] = s.trail[i].was
	}
	s.trail, s.failed = s.trail[:length], false
}
