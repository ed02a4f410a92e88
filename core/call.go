package core

import (
	"errors"
	"fmt"

	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/spelling"
)

// Call adds any constraint that package fzn reads, by its FlatZinc name, such as
// "int_times", "int_le_reif" or "portfolio_cumulative".
//
// An argument is a [Var], an int, an int64 or a bool, or a slice of one of these.
// A constant may stand for a variable, and a set is the slice of its values.
// Where a predicate takes floats, it is a [FloatVar] or a float64, or a slice of either.
func (m *Model) Call(predicate string, args ...any) {
	if m.edit(); m.Err() == nil {
		m.refuse(predicate, m.call(predicate, args))
	}
}

func (m *Model) call(name string, args []any) error {
	id, mode, ok := model.Lookup(name, len(args))
	if !ok {
		return explainLookup(name, len(args))
	}
	params := id.Definition().Params
	stored := make([]model.Arg, len(params))
	var control model.Var
	for i, arg := range args {
		param := model.VarBool // of the control variable
		if i < len(params) {
			param = params[i]
		}
		xs, values, err := m.convert(param, arg)
		switch {
		case err != nil:
			return fmt.Errorf("argument %d: %w", i+1, err)
		case i == len(params):
			control = xs[0]
		case param.HoldsVars():
			stored[i] = m.open().VarsArg(xs...)
		case param == model.ParSet:
			stored[i] = m.open().SetArg(model.SetOf(values...))
		default:
			stored[i] = m.open().IntsArg(values...)
		}
	}
	return m.open().Add(id, mode, control, stored...)
}

func explainLookup(name string, arity int) error {
	if _, _, ok := model.ParseName(name); ok {
		return fmt.Errorf("it does not take %d arguments", arity)
	}
	var names []string
	for _, p := range model.Predicates() {
		names = append(names, p.Name)
	}
	return errors.New("there is no such predicate" + spelling.Hint(name, names))
}

// convert returns an argument as variables if the parameter holds those, and
// else as values.
func (m *Model) convert(param model.Param, arg any) (xs []model.Var, values []int64, err error) {
	if param.HoldsFloats() {
		return m.convertFloats(param, arg)
	}
	vars, values, isSlice, ok := flatten(arg)
	if !ok || isSlice != (param.IsArray() || param == model.ParSet) || len(vars) > 0 && !param.HoldsVars() {
		return nil, nil, fmt.Errorf("expected %v, but got %T", param, arg)
	}
	for _, v := range values {
		if param.HoldsBools() && v != 0 && v != 1 {
			return nil, nil, fmt.Errorf("%d is not a Boolean", v)
		}
		if param.HoldsVars() {
			vars = append(vars, m.Constant(v))
		}
	}
	for _, x := range vars {
		inner, err := m.inner(x, param.HoldsBools())
		if err != nil {
			return nil, nil, err
		}
		xs = append(xs, inner)
	}
	return xs, values, nil
}

func flatten(arg any) (vars []Var, values []int64, isSlice, ok bool) {
	switch arg := arg.(type) {
	case Var:
		return []Var{arg}, nil, false, true
	case []Var:
		return arg, nil, true, true
	case int:
		return nil, []int64{int64(arg)}, false, true
	case int64:
		return nil, []int64{arg}, false, true
	case bool:
		return nil, []int64{bit(arg)}, false, true
	case []int64:
		return nil, arg, true, true
	case []int:
		for _, v := range arg {
			values = append(values, int64(v))
		}
		return nil, values, true, true
	case []bool:
		for _, v := range arg {
			values = append(values, bit(v))
		}
		return nil, values, true, true
	}
	return nil, nil, false, false
}

func bit(b bool) int64 {
	if b {
		return 1
	}
	return 0
}
