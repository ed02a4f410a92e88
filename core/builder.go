package core

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"example.com/portfolio/internal/model"
)

func (m *Model) open() *model.Model { return model.Open((*model.Handle)(m)) }

// Err returns the first mistake made in building the model, if any. Solving
// returns it too, so the calls that build need no checks of their own.
func (m *Model) Err() error { return m.open().Err }

func (m *Model) refuse(what string, err error) {
	if err != nil && m.Err() == nil {
		m.open().Err = fmt.Errorf("%s: %w", what, err)
	}
}

// NewInt adds a variable with the values from lo to hi.
func (m *Model) NewInt(lo, hi int64) Var { return m.output(m.open().NewInt(model.Range(lo, hi))) }

// NewIntOf adds a variable with the given values.
func (m *Model) NewIntOf(values ...int64) Var {
	return m.output(m.open().NewInt(model.SetOf(values...)))
}

// NewBool adds a variable with the values 0 (false) and 1 (true).
func (m *Model) NewBool() Var { return m.output(m.open().NewBool()) }

// Constant returns a variable whose only value is v.
func (m *Model) Constant(v int64) Var { return Var(m.open().Constant(v)) }

// output makes enumeration tell solutions apart by x.
func (m *Model) output(x model.Var) Var {
	m.open().Outputs = append(m.open().Outputs, x)
	return Var(x)
}

// Minimise asks for the solution with the least x.
func (m *Model) Minimise(x Var) { m.optimise(model.Minimize, x) }

// Maximise asks for the solution with the greatest x.
func (m *Model) Maximise(x Var) { m.optimise(model.Maximize, x) }

func (m *Model) optimise(goal model.Goal, x Var) {
	m.refuse("the objective", m.checkVar(x, false))
	m.open().Goal, m.open().Objective = goal, model.Var(x)
}

// Relation compares a sum with a constant.
type Relation uint8

// The relations.
const (
	AtMost Relation = iota
	AtLeast
	Equal
	NotEqual
)

// Linear requires the sum of coefficients[i]·xs[i] to stand in the relation to k.
func (m *Model) Linear(coefficients []int64, xs []Var, relation Relation, k int64) {
	switch relation {
	case AtMost:
		m.Call("int_lin_le", coefficients, xs, k)
	case Equal:
		m.Call("int_lin_eq", coefficients, xs, k)
	case NotEqual:
		m.Call("int_lin_ne", coefficients, xs, k)
	case AtLeast:
		if k == math.MinInt64 || slices.Contains(coefficients, math.MinInt64) {
			m.refuse("Linear", errors.New("-2^63 cannot be used with AtLeast"))
		}
		negated := make([]int64, len(coefficients))
		for i, c := range coefficients {
			negated[i] = -c
		}
		m.Call("int_lin_le", negated, xs, -k)
	default:
		m.refuse("Linear", fmt.Errorf("%d is not a relation", relation))
	}
}

// Clause requires one of positive to be 1, or one of negative to be 0.
func (m *Model) Clause(positive, negative []Var) { m.Call("bool_clause", positive, negative) }

// AllDifferent requires the variables to take distinct values.
func (m *Model) AllDifferent(xs ...Var) { m.Call("portfolio_all_different", xs) }
