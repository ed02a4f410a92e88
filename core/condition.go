package core

import "example.com/portfolio/internal/model"

// Condition says that a variable lies from Min to Max. It serves as an assumption,
// and as what a propagator infers or gives as a reason.
type Condition struct {
	Var      Var
	Min, Max int64
}

// Is returns the condition x = v.
func (x Var) Is(v int64) Condition { return Condition{x, v, v} }

// AtLeast returns the condition x ≥ v.
func (x Var) AtLeast(v int64) Condition { return Condition{x, v, model.NoMax} }

// AtMost returns the condition x ≤ v.
func (x Var) AtMost(v int64) Condition { return Condition{x, model.NoMin, v} }
