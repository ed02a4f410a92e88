package core

import (
	"errors"
	"fmt"
	"math"

	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/model"
)

// FloatVar is a float variable of one model. [Model.Call] constrains it, by FlatZinc's
// builtins: "int2float" ties it to an integer, and "float_lin_le" is a linear inequality.
type FloatVar model.Var

var errNotANumber = errors.New("NaN is not a number")

// NewFloat adds a variable with the real values from lo to hi, which may be infinite.
func (m *Model) NewFloat(lo, hi float64) FloatVar {
	if math.IsNaN(lo) || math.IsNaN(hi) {
		m.refuse("NewFloat", errNotANumber)
	}
	return FloatVar(m.output(m.edit().NewFloat(model.Range(model.FloatCode(lo), model.FloatCode(hi)))))
}

// MinimiseFloat asks for the solution with the least x.
func (m *Model) MinimiseFloat(x FloatVar) { m.optimiseFloat(model.Minimize, x) }

// MaximiseFloat asks for the solution with the greatest x.
func (m *Model) MaximiseFloat(x FloatVar) { m.optimiseFloat(model.Maximize, x) }

func (m *Model) optimiseFloat(goal model.Goal, x FloatVar) {
	inner, err := m.innerFloat(x)
	m.refuse("the objective", err)
	m.open().SetAims(model.Aim{Goal: goal, Var: inner})
}

// SetFloatTolerance sets the relative error to which float constraints hold, and to which a
// continuous objective is optimal. It is 1e-6 at first, and may be from 1e-10 to 0.1.
func (m *Model) SetFloatTolerance(tolerance float64) {
	m.refuse("SetFloatTolerance", model.CheckTolerance(tolerance))
	m.open().FloatTolerance = tolerance
}

// Float returns the value of x.
func (s Solution) Float(x FloatVar) float64 { return model.FloatOf(s.Value(Var(x))) }

// FloatObjective returns the value of the objective, be it a float or an integer, or 0 if there is none.
func (s Solution) FloatObjective() float64 { return exchange.FloatObjective(exchange.Handle(s)) }

func (m *Model) innerFloat(x FloatVar) (model.Var, error) {
	inner, err := m.index(Var(x))
	if err == nil && !m.open().IsFloat(inner) {
		err = fmt.Errorf("variable %d is not a float", inner)
	}
	return inner, err
}

// convertFloats is convert for a parameter that holds floats. The values are their codes.
func (m *Model) convertFloats(param model.Param, arg any) (xs []model.Var, values []int64, err error) {
	var vars []FloatVar
	var numbers []float64
	isSlice, known := false, true
	switch arg := arg.(type) {
	case FloatVar:
		vars = []FloatVar{arg}
	case float64:
		numbers = []float64{arg}
	case int:
		numbers = []float64{float64(arg)}
	case []FloatVar:
		vars, isSlice = arg, true
	case []float64:
		numbers, isSlice = arg, true
	default:
		known = false
	}
	if !known || isSlice != param.IsArray() || len(vars) > 0 && !param.HoldsVars() {
		return nil, nil, fmt.Errorf("expected %v, but got %T", param, arg)
	}
	for _, f := range numbers {
		if math.IsNaN(f) {
			return nil, nil, errNotANumber
		}
		if values = append(values, model.FloatCode(f)); param.HoldsVars() {
			xs = append(xs, m.open().FloatConstant(model.FloatCode(f)))
		}
	}
	for _, x := range vars {
		inner, err := m.innerFloat(x)
		if err != nil {
			return nil, nil, err
		}
		xs = append(xs, inner)
	}
	return xs, values, nil
}
