package results

import (
	"cmp"
	"encoding/json"
	"math"
	"reflect"
	"strconv"
	"strings"

	"example.com/portfolio/internal/model"
)

// Value is a value of an objective: an integer, kept to its last digit, or a float.
type Value struct {
	whole   int64
	real    float64
	isFloat bool
}

// floatGap is the relative difference within which floats count as equal. It is the gap
// at which solvers commonly call a continuous objective optimal.
const floatGap = 1e-4

// Integer returns n as a value.
func Integer(n int64) Value { return Value{whole: n} }

// ParseValue reads a literal of FlatZinc. It is a float if it has a point or an exponent.
func ParseValue(text string) (Value, bool) {
	if !strings.ContainsAny(text, ".eE") {
		n, err := strconv.ParseInt(text, 10, 64)
		return Integer(n), err == nil
	}
	f, err := strconv.ParseFloat(text, 64)
	return Value{real: f, isFloat: true}, err == nil
}

// Float returns the value, or the nearest float.
func (v Value) Float() float64 { return v.real + float64(v.whole) }

// Whole returns the value as an integer, if it is one.
func (v Value) Whole() (int64, bool) { return v.whole + int64(v.real), v.real == math.Trunc(v.real) }

// Compare orders two values. If either is a float, those that are close are equal.
func (v Value) Compare(w Value) int {
	if !v.isFloat && !w.isFloat {
		return cmp.Compare(v.whole, w.whole)
	}
	a, b := v.Float(), w.Float()
	if math.Abs(a-b) <= floatGap*max(1, math.Abs(a), math.Abs(b)) {
		return 0
	}
	return cmp.Compare(a, b)
}

// String returns the literal that ParseValue reads back.
func (v Value) String() string {
	if v.isFloat {
		return string(model.AppendFloat(nil, v.real))
	}
	return strconv.FormatInt(v.whole, 10)
}

// MarshalJSON writes a number.
func (v Value) MarshalJSON() ([]byte, error) { return []byte(v.String()), nil }

// UnmarshalJSON reads a number.
func (v *Value) UnmarshalJSON(text []byte) error {
	var ok bool
	if *v, ok = ParseValue(string(text)); !ok && string(text) != "null" {
		return &json.UnmarshalTypeError{Value: string(text[:min(len(text), 40)]), Type: reflect.TypeFor[float64]()}
	}
	return nil
}

// version returns the first version of the format that can hold the run, so that older
// programs go on reading all that they understand.
func (r *Run) version() int {
	isFloat := r.Instance.Best.isFloat || r.Objective != nil && r.Objective.isFloat
	for _, s := range r.Solutions {
		isFloat = isFloat || s.Objective != nil && s.Objective.isFloat
	}
	if isFloat || r.MiniZinc != "" || r.Check != nil || len(r.Config.Aliases) > 0 {
		return 2
	}
	return 1
}
