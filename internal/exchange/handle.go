package exchange

import "example.com/portfolio/internal/model"

// Handle hides a checked solution inside a public type: core.Solution is
// defined as a Handle, so that only this module can make or open one.
type Handle struct {
	values    []int64
	objective int64
	exact     float64 // the objective before it was rounded
	numbering model.Numbering
	proven    Proven
}

// Proven is a value of the objective that no solution improves on, if Known.
type Proven struct {
	Known bool
	Value int64
	Exact float64
}

// WithProven returns h with the bound that stood when it was found. Whoever asked the
// search for it later would get an answer that depends on timing.
func WithProven(h Handle, p Proven) Handle {
	h.proven = p
	return h
}

// ProvenOf returns what WithProven was given.
func ProvenOf(h Handle) Proven { return h.proven }

// Wrap returns a handle on the values of all of a model's variables. objective
// is the objective's own value, not a cost.
func Wrap(values []int64, objective int64) Handle {
	return Handle{values: values, objective: objective, exact: float64(objective)}
}

// Value returns the value of the variable that other programs know by a number.
func Value(h Handle, number int32) int64 {
	x, ok := h.numbering.Var(number, len(h.values))
	if !ok {
		panic("the solution is empty, or the variable is not of its model")
	}
	return h.values[x]
}

// FloatObjective returns the objective as a float.
func FloatObjective(h Handle) float64 { return h.exact }

// Open returns what Wrap was given.
func Open(h Handle) (values []int64, objective int64) { return h.values, h.objective }
