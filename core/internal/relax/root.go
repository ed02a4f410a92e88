package relax

import (
	"math"

	"example.com/portfolio/core/internal/engine"
)

// rootSolution is the latest optimal solution at the root.
type rootSolution struct {
	count  int
	values []float64 // by Var/2; NaN for a variable that has no column
}

func (rx *Relaxation) noteRootSolution() {
	r := &rx.root
	r.count, r.values = r.count+1, r.values[:0]
	for v := engine.Var(0); v < rx.end; v += 2 {
		value, ok := rx.lp.value(v)
		if !ok {
			value = math.NaN()
		}
		r.values = append(r.values, value)
	}
	rx.s.Spend(len(r.values) >> 2)
}

// RootSolutions counts the optimal solutions at the root so far.
func (rx *Relaxation) RootSolutions() int { return rx.root.count }

// RootValue returns the value of v in the latest optimal solution at the root, if it has one.
func (rx *Relaxation) RootValue(v engine.Var) (float64, bool) {
	if int(v>>1) >= len(rx.root.values) || math.IsNaN(rx.root.values[v>>1]) {
		return 0, false
	}
	if v.IsNeg() {
		return -rx.root.values[v>>1], true
	}
	return rx.root.values[v>>1], true
}
