package core

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestBuilderStatesWhatItSays(t *testing.T) {
	for name, tc := range map[string]struct {
		post  func(m *Model, x, y, b Var)
		holds func(x, y, b int64) bool
	}{
		"at most": {
			func(m *Model, x, y, _ Var) { m.Linear([]int64{2, -1}, []Var{x, y}, AtMost, 1) },
			func(x, y, _ int64) bool { return 2*x-y <= 1 },
		},
		"at least": {
			func(m *Model, x, y, _ Var) { m.Linear([]int64{2, -1}, []Var{x, y}, AtLeast, 1) },
			func(x, y, _ int64) bool { return 2*x-y >= 1 },
		},
		"equal": {
			func(m *Model, x, _, b Var) { m.Linear([]int64{1, 1}, []Var{x, b}, Equal, 1) },
			func(x, _, b int64) bool { return x+b == 1 },
		},
		"not equal": {
			func(m *Model, x, _, b Var) { m.Linear([]int64{1, 1}, []Var{x, b}, NotEqual, 1) },
			func(x, _, b int64) bool { return x+b != 1 },
		},
		"clause": {
			func(m *Model, _, _, b Var) { m.Clause(nil, []Var{b}) },
			func(_, _, b int64) bool { return b == 0 },
		},
		"all different": {
			func(m *Model, x, y, b Var) { m.AllDifferent(x, y, b) },
			func(x, y, b int64) bool { return x != y && x != b && y != b },
		},
		"reified call with a set": {
			func(m *Model, x, _, b Var) { m.Call("set_in_reif", x, []int{2, -1}, b) },
			func(x, _, b int64) bool { return (x == 2 || x == -1) == (b == 1) },
		},
		"constants for variables": {
			func(m *Model, x, y, _ Var) { m.Call("int_times", x, 2, y) },
			func(x, y, _ int64) bool { return 2*x == y },
		},
		"Boolean constants": {
			func(m *Model, x, _, _ Var) { m.Call("array_bool_element", x, []bool{false, true}, true) },
			func(x, _, _ int64) bool { return x == 2 },
		},
	} {
		t.Run(name, func(t *testing.T) {
			var m Model
			tc.post(&m, m.NewInt(-2, 2), m.NewIntOf(4, 0, -2), m.NewBool())
			require.NoError(t, m.Err())
			values := make([]int64, m.open().NumVars())
			for _, v := range []int64{1, 2} { // the constants that the cases use
				if x := int(m.open().Constant(v)); x < len(values) {
					values[x] = v
				} else {
					values = append(values, v)
				}
			}
			for x := int64(-2); x <= 2; x++ {
				for _, y := range []int64{-2, 0, 4} {
					for b := range int64(2) {
						copy(values, []int64{x, y, b})
						assert.Equal(t, tc.holds(x, y, b), m.open().Check(values) == nil, values)
					}
				}
			}
		})
	}
}

func TestBuilderKeepsTheFirstMistake(t *testing.T) {
	for want, post := range map[string]func(m *Model, x Var){
		`int_tims: there is no such predicate (did you mean "int_times"?)`: func(m *Model, x Var) { m.Call("int_tims", x, x, x) },
		"int_le: it does not take 1 arguments":                             func(m *Model, x Var) { m.Call("int_le", x) },
		"argument 2: expected var int, but got string":                     func(m *Model, x Var) { m.Call("int_le", x, "3") },
		"argument 1: expected var int, but got []core.Var":                 func(m *Model, x Var) { m.Call("int_le", []Var{x}, x) },
		"argument 3: expected int, but got core.Var":                       func(m *Model, x Var) { m.Call("int_lin_le", []int{1}, []Var{x}, x) },
		"argument 3: 2 is not a Boolean":                                   func(m *Model, x Var) { m.Call("int_le_reif", x, x, 2) },
		"variable 0 is not a Boolean":                                      func(m *Model, x Var) { m.Clause([]Var{x}, nil) },
		"variable 7 is not of this model":                                  func(m *Model, x Var) { m.AllDifferent(x, 7) },
		"the objective: variable -1 is not of this model":                  func(m *Model, _ Var) { m.Maximise(-1) },
		"must have the same length":                                        func(m *Model, x Var) { m.Linear(nil, []Var{x}, Equal, 0) },
		"-2^63 cannot be used":                                             func(m *Model, _ Var) { m.Linear(nil, nil, AtLeast, math.MinInt64) },
		"9 is not a relation":                                              func(m *Model, _ Var) { m.Linear(nil, nil, 9, 0) },
	} {
		var m Model
		post(&m, m.NewInt(0, 5))
		m.Call("a later mistake")
		assert.ErrorContains(t, m.Err(), want)
	}
}
