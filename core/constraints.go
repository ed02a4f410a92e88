package core

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"example.com/portfolio/internal/model"
)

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
	m.linear("", coefficients, xs, relation, k)
}

// LinearIf requires what [Model.Linear] would, if the Boolean b is 1.
func (m *Model) LinearIf(b Var, coefficients []int64, xs []Var, relation Relation, k int64) {
	m.linear("_imp", coefficients, xs, relation, k, b)
}

// LinearIff makes the Boolean b say whether what [Model.Linear] would require holds.
func (m *Model) LinearIff(b Var, coefficients []int64, xs []Var, relation Relation, k int64) {
	m.linear("_reif", coefficients, xs, relation, k, b)
}

func (m *Model) linear(suffix string, coefficients []int64, xs []Var, relation Relation, k int64, control ...any) {
	if relation > NotEqual {
		m.refuse("Linear", fmt.Errorf("%d is not a relation", relation))
		return
	}
	if relation == AtLeast {
		if k == math.MinInt64 || slices.Contains(coefficients, math.MinInt64) {
			m.refuse("Linear", errors.New("-2^63 cannot be used with AtLeast"))
		}
		coefficients, k = slices.Clone(coefficients), -k
		for i := range coefficients {
			coefficients[i] *= -1
		}
	}
	name := [...]string{AtMost: "int_lin_le", AtLeast: "int_lin_le", Equal: "int_lin_eq", NotEqual: "int_lin_ne"}[relation]
	m.Call(name+suffix, append([]any{coefficients, xs, k}, control...)...)
}

// Clause requires one of positive to be 1, or one of negative to be 0.
func (m *Model) Clause(positive, negative []Var) { m.Call("bool_clause", positive, negative) }

// ClauseIff makes the Boolean b say whether what [Model.Clause] would require holds.
func (m *Model) ClauseIff(b Var, positive, negative []Var) {
	m.Call("bool_clause_reif", positive, negative, b)
}

// AllDifferent requires the variables to take distinct values.
func (m *Model) AllDifferent(xs ...Var) { m.Call("portfolio_all_different", xs) }

// Maximum requires result to be the greatest of xs, of which there is one at least.
func (m *Model) Maximum(result Var, xs ...Var) { m.Call("array_int_maximum", result, xs) }

// Minimum requires result to be the least of xs, of which there is one at least.
func (m *Model) Minimum(result Var, xs ...Var) { m.Call("array_int_minimum", result, xs) }

// Count requires n to be the number of xs that equal value.
func (m *Model) Count(n Var, xs []Var, value int64) { m.Call("portfolio_count", xs, value, n) }

// Element requires result to equal xs[index], counted from 0. For an array of numbers, see [Model.Constant].
func (m *Model) Element(result Var, xs []Var, index Var) {
	position := m.public(m.edit().NewInt(model.Range(1, int64(len(xs)))))
	m.Linear([]int64{1, -1}, []Var{position, index}, Equal, 1)
	m.Call("array_var_int_element", position, xs, result)
}

// Table requires xs, which is not empty, to equal one of the rows.
func (m *Model) Table(xs []Var, rows [][]int64) {
	if i := slices.IndexFunc(rows, func(row []int64) bool { return len(row) != len(xs) }); i >= 0 {
		m.refuse("Table", fmt.Errorf("row %d has %d values for %d variables", i, len(rows[i]), len(xs)))
	}
	m.Call("portfolio_table", xs, slices.Concat(rows...))
}

// Circuit requires next to be a tour: from any node, counted from 0, following next[node] visits all.
func (m *Model) Circuit(next []Var) { m.Call("portfolio_circuit", next, 0) }

// Inverse requires f[i] = j exactly if g[j] = i, counted from 0.
func (m *Model) Inverse(f, g []Var) { m.Call("portfolio_inverse", f, g, 0, 0) }

// Disjunctive requires that no two tasks overlap. A task of length 0 may lie anywhere.
func (m *Model) Disjunctive(starts, durations []Var) {
	m.Call("portfolio_disjunctive", starts, durations)
}

// Cumulative requires that the tasks which run at any one time use no more than capacity.
func (m *Model) Cumulative(starts, durations, uses []Var, capacity Var) {
	m.Call("portfolio_cumulative", starts, durations, uses, capacity)
}
