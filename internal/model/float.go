package model

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// A float is held as its code: an integer that is ordered as the floats are, and is
// negated with them. So a float variable is a Var, its domain is a Set, a solution is
// still a list of integers, and costs compare and change sign as they do for integers.

// FloatCode returns the code of f, which is a number. Both zeros have the code 0.
func FloatCode(f float64) int64 {
	code := int64(math.Float64bits(math.Abs(f)))
	if f < 0 {
		return -code
	}
	return code
}

// FloatOf returns the float that has the given code. Codes past the infinities give those.
func FloatOf(code int64) float64 {
	const infinity = 0x7ff << 52
	if code < 0 {
		return -math.Float64frombits(uint64(-max(code, -infinity)))
	}
	return math.Float64frombits(uint64(min(code, infinity)))
}

// The tolerances to which floats may be checked.
const (
	DefaultTolerance = 1e-6
	LeastTolerance   = 1e-10
	MostTolerance    = 0.1
)

// CheckTolerance says why a tolerance cannot be used.
func CheckTolerance(tolerance float64) error {
	if !(LeastTolerance <= tolerance && tolerance <= MostTolerance) {
		return fmt.Errorf("the tolerance must be from %v to %v, not %v", LeastTolerance, MostTolerance, tolerance)
	}
	return nil
}

// Tolerance returns the relative error that a float constraint may show in a solution.
func (m *Model) Tolerance() float64 { return cmp.Or(m.FloatTolerance, DefaultTolerance) }

// NewFloat adds a float variable, whose domain holds codes.
func (m *Model) NewFloat(domain Set) Var {
	x := m.NewInt(domain)
	m.variables.at(uint32(x)).isFloat, m.hasFloats = true, true
	m.floats++
	return x
}

// FloatConstant is Constant for the float that has the given code.
func (m *Model) FloatConstant(code int64) Var { return constantIn(&m.floatConstants, code, m.NewFloat) }

// IsFloat reports whether x is a float variable, or a float constant.
func (m *Model) IsFloat(x Var) bool { return m.hasFloats && m.variables.at(uint32(x)).isFloat }

// HasFloats reports whether the model has a float variable or a float constraint.
func (m *Model) HasFloats() bool { return m.hasFloats }

// NumFloats returns the number of float variables, constants left out.
func (m *Model) NumFloats() int { return m.floats - len(m.floatConstants) }

// HasFloatObjective reports whether costs are codes.
func (m *Model) HasFloatObjective() bool { return m.Goal != Satisfy && m.IsFloat(m.Objective) }

// IntegerPart returns a copy of the model's variables and integer constraints, to which
// more may be added. Each variable keeps its index, and the floats are fixed to 0.
func (m *Model) IntegerPart() *Model {
	part := &Model{vars: m.vars.share(), ints: m.ints.share(), intervals: m.intervals.share(), args: m.args.share()}
	part.Customs = m.Customs
	zero := part.SetArg(Set{{0, 0}})
	for i := range m.NumVars() {
		v := *m.variables.at(uint32(i))
		if v.isFloat {
			v = variable{domain: zero}
		}
		part.variables.add(v)
	}
	for i := range m.NumConstraints() {
		if c := *m.calls.at(uint32(i)); !c.predicate.IsFloat() {
			part.calls.add(c)
		}
	}
	return part
}

// nearDomain reports whether the float x lies in its domain, to the tolerance.
func (m *Model) nearDomain(x Var, code int64) bool {
	f := FloatOf(code)
	return slices.ContainsFunc(m.Domain(x), func(r Interval) bool {
		return m.near(f, min(max(f, FloatOf(r.Min)), FloatOf(r.Max)))
	})
}

// near reports whether two numbers are finite, and equal to the tolerance.
func (m *Model) near(a, b float64) bool {
	size := max(1, math.Abs(a), math.Abs(b))
	return size <= math.MaxFloat64 && math.Abs(a-b) <= m.Tolerance()*size
}
