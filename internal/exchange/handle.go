package exchange

// Handle hides a checked solution inside a public type: core.Solution is
// defined as a Handle, so that only this module can make or open one.
type Handle struct {
	values    []int64
	objective int64
	exact     float64 // the objective before it was rounded
}

// Wrap returns a handle on the values of all of a model's variables. objective
// is the objective's own value, not a cost.
func Wrap(values []int64, objective int64) Handle {
	return Handle{values, objective, float64(objective)}
}

// FloatObjective returns the objective as a float.
func FloatObjective(h Handle) float64 { return h.exact }

// Open returns what Wrap was given.
func Open(h Handle) (values []int64, objective int64) { return h.values, h.objective }
