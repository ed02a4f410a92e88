// Package reals decides constraints on real numbers once every integer has a value: linear
// rows by the simplex method, and non-linear curves by intervals and splitting.
//
// What it refutes is refuted for the real numbers. Each proof is made in exact rationals,
// or made again in intervals that round outwards.
package reals

import (
	"math"
	"math/big"
)

// Column is the index of a variable of a system.
type Column int32

// None is no column.
const None Column = -1

// System is rows and curves over integer and continuous variables. It is read-only once
// Finish has been called.
type System struct {
	Variables []Variable
	Rows      []*Row
	Curves    []Curve
	// Goal is what to minimise, if its column is not None.
	Goal Goal
	// Preferences choose between solutions if there is no Goal, in order.
	Preferences []Goal
	// Tolerance is the relative error of a solution, and of a proof of optimality.
	Tolerance float64
	// ExactSize is the number of terms up to which a linear program is solved in rationals at once.
	ExactSize int

	// Box holds bounds that every solution keeps.
	Box Box
}

// Variable is a column's declaration.
type Variable struct {
	Lo, Hi    *big.Rat // nil if there is no bound
	IsInteger bool
}

// Goal is the cost Sign · Column.
type Goal struct {
	Column    Column
	Sign      float64
	Precision float64 // of a preference
}

func (g Goal) of(box Box) Interval {
	if g.Column == None {
		return Point(0)
	}
	return box[g.Column].Times(Point(g.Sign))
}

// Number is a rational, and an interval that holds it.
type Number struct {
	Interval
	exact *big.Rat // nil if the interval is a point
}

// NumberOf returns r, which must not change afterwards.
func NumberOf(r *big.Rat) Number { return Number{Around(r), r} }

func number(v float64) Number { return Number{Interval: Point(v)} }

// Rat returns the rational, which must not be changed.
func (n Number) Rat() *big.Rat {
	if n.exact == nil {
		return new(big.Rat).SetFloat64(n.Lo)
	}
	return n.exact
}

// Term is Coef · Column.
type Term struct {
	Coef   Number
	Column Column
}

// Relation compares a sum with a bound.
type Relation uint8

// The relations.
const (
	AtMost Relation = iota
	Below
	Equal
)

// Row is a linear constraint on distinct columns. It applies if Guard is None, or is 1.
type Row struct {
	Terms    []Term
	Relation Relation
	Bound    Number
	Guard    Column
}

// Curve is Z = F(X), or Z = X · Y if F is nil.
type Curve struct {
	F       *Function
	X, Y, Z Column
}

// Arguments returns the columns of which Z is a function.
func (c Curve) Arguments() []Column {
	if c.F != nil {
		return []Column{c.X}
	}
	return []Column{c.X, c.Y}
}

// Add adds a variable.
func (s *System) Add(v Variable) Column {
	x := All()
	if v.Lo != nil {
		x.Lo = Around(v.Lo).Lo
	}
	if v.Hi != nil {
		x.Hi = Around(v.Hi).Hi
	}
	s.Variables, s.Box = append(s.Variables, v), append(s.Box, x)
	return Column(len(s.Variables) - 1)
}

// Finish narrows Box, and reports false if that shows that there is no solution.
func (s *System) Finish() bool {
	n := narrowing{System: s, box: s.Box}
	return n.run(s.unguarded(), s.Curves)
}

func (s *System) unguarded() (rows []*Row) {
	for _, r := range s.Rows {
		if r.Guard == None {
			rows = append(rows, r)
		}
	}
	return rows
}

// Cutoff returns the cost below which a solution counts as better than one that costs best.
func (s *System) Cutoff(best float64) float64 {
	if best == infinity {
		return best
	}
	return best - float64(s.Tolerance*max(1, math.Abs(best)))
}

// holds reports whether a point satisfies the row to the given relative error. A strict
// row must hold by more than rounding can account for.
func (r *Row) holds(point []float64, tolerance float64) bool {
	excess, size := -r.Bound.middle(), r.Bound.Magnitude()
	for _, t := range r.Terms {
		term := float64(t.Coef.middle() * point[t.Column])
		excess, size = excess+term, max(size, math.Abs(term))
	}
	switch r.Relation {
	case Below:
		return excess < -size*0x1p-44
	case Equal:
		excess = math.Abs(excess)
	}
	return excess <= tolerance*max(size, 1)
}

// at returns the value that the arguments give to Z.
func (c Curve) at(point []float64) float64 {
	if c.F == nil {
		return float64(point[c.X] * point[c.Y])
	}
	return c.F.at(point[c.X])
}

// violation returns the relative error of Z at a point.
func (c Curve) violation(point []float64) float64 {
	want := c.at(point)
	if e := math.Abs(want-point[c.Z]) / max(1, math.Abs(want)); e >= 0 {
		return e
	}
	return infinity
}
