package model

import (
	"errors"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
)

// floatBuiltins are judged in floating point and to the model's tolerance. Near the edge
// of a comparison, both it and its opposite may therefore pass.
var floatBuiltins = slices.Concat(
	floatRelation("eq", comparison.isZero, comparison.isNotZero),
	floatRelation("ne", comparison.isNotZero, comparison.isZero),
	floatRelation("le", comparison.isAtMostZero, comparison.isAboveZero),
	floatRelation("lt", comparison.isBelowZero, comparison.isAtLeastZero),
	[]Predicate{
		{
			Name: "int2float", Params: []Param{VarInt, VarFloat},
			Holds: func(c Constraint, v []int64) bool { return c.model.near(float64(v[c.Var(0)]), c.float(1, v)) },
		},
		{
			Name: "float_plus", Params: []Param{VarFloat, VarFloat, VarFloat},
			Holds: func(c Constraint, v []int64) bool {
				return c.compare([]float64{1, 1, -1}, []float64{c.float(0, v), c.float(1, v), c.float(2, v)}).isZero()
			},
		},
		floatOperation("float_times", func(x, y float64) float64 { return x * y }),
		floatOperation("float_div", func(x, y float64) float64 { return x / y }),
		floatOperation("float_pow", math.Pow),
		floatOperation("float_min", math.Min),
		floatOperation("float_max", math.Max),
		floatFunction("float_abs", math.Abs), floatFunction("float_sqrt", math.Sqrt), floatFunction("float_exp", math.Exp),
		floatFunction("float_ln", math.Log), floatFunction("float_log10", math.Log10), floatFunction("float_log2", math.Log2),
		floatFunction("float_sin", math.Sin), floatFunction("float_cos", math.Cos), floatFunction("float_tan", math.Tan),
		floatFunction("float_asin", math.Asin), floatFunction("float_acos", math.Acos), floatFunction("float_atan", math.Atan),
		floatFunction("float_sinh", math.Sinh), floatFunction("float_cosh", math.Cosh), floatFunction("float_tanh", math.Tanh),
		floatFunction("float_asinh", math.Asinh), floatFunction("float_acosh", math.Acosh), floatFunction("float_atanh", math.Atanh),
		floatRounding("float_floor", math.Floor), floatRounding("float_ceil", math.Ceil), floatRounding("float_round", math.Round),
		floatExtremum("array_float_maximum", slices.Max), floatExtremum("array_float_minimum", slices.Min),
		floatElement("array_float_element", ParFloats), floatElement("array_var_float_element", VarFloats),
		// (x, lo, hi)
		floatMembership("float_in", []Param{VarFloat, ParFloat, ParFloat}, nil),
		// (x, [lo, hi, lo, hi, …])
		floatMembership("float_dom", []Param{VarFloat, ParFloats}, wholePairs),
	},
)

func (c Constraint) float(i int, v []int64) float64 { return FloatOf(v[c.Var(i)]) }

// floats returns the values of argument i, an array of variables.
func (c Constraint) floats(i int, v []int64) []float64 {
	values := make([]float64, len(c.Vars(i)), len(c.Vars(i))+1)
	for j, x := range c.Vars(i) {
		values[j] = FloatOf(v[x])
	}
	return values
}

// comparison is a sum of products, to be compared with 0.
type comparison struct {
	coefficients, values []float64
	sum                  float64
	tolerance, noise     float64 // the latter is what floating point may have lost
}

func (c Constraint) compare(coefficients, values []float64) comparison {
	s, largest, total := comparison{coefficients: coefficients, values: values}, 1.0, 0.0
	for i, a := range coefficients {
		term := float64(a * values[i])
		s.sum, largest, total = s.sum+term, max(largest, math.Abs(term)), total+math.Abs(term)
	}
	s.tolerance, s.noise = c.model.Tolerance()*largest, total*float64(len(values)+8)*0x1p-51
	if largest > math.MaxFloat64 {
		s.sum = math.NaN()
	}
	return s
}

func (s comparison) isAtMostZero() bool  { return s.sum <= s.tolerance }
func (s comparison) isAtLeastZero() bool { return s.sum >= -s.tolerance }
func (s comparison) isZero() bool        { return s.isAtMostZero() && s.isAtLeastZero() }
func (s comparison) isNotZero() bool     { return s.isBelowZero() || s.isAboveZero() }

// A strict comparison gets no tolerance.
func (s comparison) isBelowZero() bool {
	return s.sum < -s.noise || s.sum <= s.noise && s.mayHaveSign(-1)
}
func (s comparison) isAboveZero() bool {
	return s.sum > s.noise || s.sum >= -s.noise && s.mayHaveSign(1)
}

// mayHaveSign judges a sum that floating point cannot tell from 0. If all its numbers are
// short decimals, it adds those. A long one may have been rounded, and leaves the sign open.
func (s comparison) mayHaveSign(sign int) bool {
	var sum big.Rat
	for i := range s.values {
		a, b := shortDecimal(s.coefficients[i]), shortDecimal(s.values[i])
		if a == nil || b == nil {
			return true
		}
		sum.Add(&sum, a.Mul(a, b))
	}
	return sum.Sign() == sign
}

func shortDecimal(f float64) *big.Rat {
	text := strconv.FormatFloat(f, 'e', -1, 64)
	if strings.IndexByte(text, 'e') > 13 || math.Abs(f) >= 1e13 {
		return nil
	}
	r, _ := new(big.Rat).SetString(text)
	return r
}

// floatRelation defines a relation between two variables, and between a sum and a constant.
func floatRelation(name string, holds, fails func(comparison) bool) []Predicate {
	pair := func(c Constraint, v []int64) comparison {
		return c.compare([]float64{1, -1}, []float64{c.float(0, v), c.float(1, v)})
	}
	sum := func(c Constraint, v []int64) comparison {
		coefficients := make([]float64, 0, len(c.Ints(0))+1)
		for _, code := range c.Ints(0) {
			coefficients = append(coefficients, FloatOf(code))
		}
		return c.compare(append(coefficients, -1), append(c.floats(1, v), FloatOf(c.Int(2))))
	}
	return []Predicate{{
		Name: "float_" + name, Params: []Param{VarFloat, VarFloat}, Reifiable: true,
		Holds: func(c Constraint, v []int64) bool { return holds(pair(c, v)) },
		Fails: func(c Constraint, v []int64) bool { return fails(pair(c, v)) },
	}, {
		Name: "float_lin_" + name, Params: []Param{ParFloats, VarFloats, ParFloat}, Reifiable: true, Validate: sameLengths(0, 1),
		Holds: func(c Constraint, v []int64) bool { return holds(sum(c, v)) },
		Fails: func(c Constraint, v []int64) bool { return fails(sum(c, v)) },
	}}
}

// floatOperation defines (x, y, z): z = f(x, y), which must be a finite number.
func floatOperation(name string, f func(x, y float64) float64) Predicate {
	return Predicate{
		Name: name, Params: []Param{VarFloat, VarFloat, VarFloat},
		Holds: func(c Constraint, v []int64) bool {
			return c.model.near(f(c.float(0, v), c.float(1, v)), c.float(2, v))
		},
	}
}

// floatFunction defines (x, z): z = f(x), which must be a finite number.
func floatFunction(name string, f func(float64) float64) Predicate {
	return Predicate{
		Name: name, Params: []Param{VarFloat, VarFloat},
		Holds: func(c Constraint, v []int64) bool { return c.model.near(f(c.float(0, v)), c.float(1, v)) },
	}
}

// floatRounding defines (x, n): x, or a number within the tolerance of it, rounds to n.
func floatRounding(name string, round func(float64) float64) Predicate {
	return Predicate{
		Name: name, Params: []Param{VarFloat, VarInt},
		Holds: func(c Constraint, v []int64) bool {
			x, n := c.float(0, v), float64(v[c.Var(1)])
			slack := float64(c.model.Tolerance() * max(1, math.Abs(x)))
			return round(x-slack) <= n && n <= round(x+slack)
		},
	}
}

// floatExtremum defines (m, xs).
func floatExtremum(name string, extreme func([]float64) float64) Predicate {
	return Predicate{
		Name: name, Params: []Param{VarFloat, VarFloats},
		Holds: func(c Constraint, v []int64) bool {
			return len(c.Vars(1)) > 0 && c.model.near(extreme(c.floats(1, v)), c.float(0, v))
		},
	}
}

// floatElement defines (i, array, z).
func floatElement(name string, array Param) Predicate {
	return Predicate{
		Name: name, Params: []Param{VarInt, array, VarFloat},
		Holds: func(c Constraint, v []int64) bool {
			i, ok := position(v[c.Var(0)], 1, c.args[1].Len())
			if ok && array == VarFloats {
				return c.model.near(FloatOf(v[c.Vars(1)[i]]), c.float(2, v))
			}
			return ok && c.model.near(FloatOf(c.Ints(1)[i]), c.float(2, v))
		},
	}
}

// floatMembership defines a predicate whose arguments after the first list the ends of ranges.
func floatMembership(name string, params []Param, validate func(Constraint) error) Predicate {
	// some reports whether test passes for some range, given x less each of its ends.
	some := func(c Constraint, v []int64, test func(fromLow, fromHigh comparison) bool) bool {
		for ends := range slices.Chunk(c.RangeEnds(), 2) {
			from := func(end int64) comparison { return c.compare([]float64{1, -1}, []float64{c.float(0, v), FloatOf(end)}) }
			if test(from(ends[0]), from(ends[1])) {
				return true
			}
		}
		return false
	}
	return Predicate{
		Name: name, Params: params, Reifiable: true, Validate: validate,
		Holds: func(c Constraint, v []int64) bool {
			return some(c, v, func(low, high comparison) bool { return low.isAtLeastZero() && high.isAtMostZero() })
		},
		Fails: func(c Constraint, v []int64) bool {
			return !some(c, v, func(low, high comparison) bool { return !low.isBelowZero() && !high.isAboveZero() })
		},
	}
}

// RangeEnds returns the codes of the ends of the ranges of float_in or float_dom.
func (c Constraint) RangeEnds() []int64 {
	if len(c.args) == 3 {
		return []int64{c.Int(1), c.Int(2)}
	}
	return c.Ints(1)
}

func wholePairs(c Constraint) error {
	if len(c.Ints(1))%2 != 0 {
		return errors.New("argument 2 must list both ends of each range")
	}
	return nil
}
