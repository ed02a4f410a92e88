package model

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestCodesAreOrderedAsFloats(t *testing.T) {
	floats := []float64{math.Inf(-1), -2.5, -5e-324, 0, 1e-9, 3, math.MaxFloat64, math.Inf(1)}
	for i, f := range floats {
		assert.Equal(t, []any{f, -FloatCode(f)}, []any{FloatOf(FloatCode(f)), FloatCode(-f)})
		assert.True(t, i == 0 || FloatCode(floats[i-1]) < FloatCode(f))
	}
}

func TestFloatsAreCheckedToTheTolerance(t *testing.T) {
	for _, tc := range []struct {
		name    string
		args    []float64
		yes, no bool // the values that a reifying Boolean may have
	}{
		{"float_le", []float64{1, 2}, true, false}, {"float_le", []float64{2, 2}, true, false},
		{"float_le", []float64{2.000001, 2}, true, true}, {"float_le", []float64{2.00001, 2}, false, true},
		{"float_lt", []float64{2, 2}, false, true}, {"float_lt", []float64{0, 1e-30}, true, true},
		{"float_eq", []float64{0.3, 0.3}, true, false}, {"float_ne", []float64{1e9, 1e9 + 1}, true, true},
		{"float_eq", []float64{math.Inf(1), math.Inf(1)}, false, false},
		{"float_plus", []float64{0.1, 0.2, 0.3}, true, false}, {"float_plus", []float64{0.1, 0.2, 0.31}, false, true},
		{"float_div", []float64{0, 0, 0}, false, true}, {"float_ln", []float64{0, -1e308}, false, true},
		{"float_sqrt", []float64{2, 1.4142136}, true, false}, {"float_sqrt", []float64{2, 1.4142}, false, true},
	} {
		for control, want := range []bool{tc.no, tc.yes} {
			var m Model
			var args []Arg
			var values []int64
			for _, f := range tc.args {
				args, values = append(args, m.VarsArg(m.NewFloat(Range(NoMin, NoMax)))), append(values, FloatCode(f))
			}
			id, _ := ByName(tc.name)
			require.NoError(t, m.Add(id, Reified, m.NewBool(), args...))
			assert.Equal(t, want, m.Constraint(0).Satisfied(append(values, int64(control))), "%s%v as %d", tc.name, tc.args, control)
		}
	}
}
