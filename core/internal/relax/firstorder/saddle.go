package firstorder

import (
	"math"
	"slices"
)

// saddle is min over x, max over y, of costs · x + y · (A x − sides), for the scaled rows that take
// part. Its steps are reflected, and drawn towards the point of the latest restart (Lu and Yang,
// "Restarted Halpern PDHG for linear programming", 2024).
type saddle struct {
	primal, dual side
	placeOf      []int32 // by column of the program: 1 + its place in primal, or 0
	balance      float64 // the length of a dual step, and the inverse of a primal one
	steps        int

	// Since the latest restart.
	run                         int
	firstResidual, lastResidual float64

	floats []float64
}

// side is the columns, or the rows, with their entries.
type side struct {
	points  []point
	entries []entry
	values  []float64 // that the other side reads
	origins []origin
}

type point struct {
	lo, hi, cost float64
	anchor       float64
	current      float64
	stepped      float64 // where the latest step led, before it was reflected
	end          int     // of its entries
}

type entry struct {
	value float32
	index int32
}

// origin is a row or column of the program. Its number there is scale times that in the saddle.
type origin struct {
	index int32
	scale float64
}

// stepsPerCheck is how many steps are taken between two chances to restart.
const stepsPerCheck = 10

// advance takes some steps, and returns their work.
func (s *saddle) advance() (work int) {
	var residual float64
	for range stepsPerCheck {
		s.run++
		pull := 1 / float64(s.run+1)
		residual = float64(s.stepPrimal(pull)*s.balance) + s.stepDual(pull)/s.balance
		if s.run == 1 {
			s.firstResidual, s.lastResidual = residual, residual
		}
	}
	s.steps += stepsPerCheck
	// The residuals are squares.
	if residual < 0.04*s.firstResidual || residual < 0.64*s.firstResidual && residual > s.lastResidual || 3*s.run > s.steps {
		s.restart()
	}
	s.lastResidual = residual
	return stepsPerCheck * StepWork(len(s.dual.entries), len(s.primal.points)+len(s.dual.points))
}

// StepWork returns the work of one step on so many entries, and rows and columns.
func StepWork(entries, lines int) int { return 2*entries + 6*lines + 20 }

func dot(entries []entry, values []float64) (sum float64) {
	for _, e := range entries {
		sum += float64(float64(e.value) * values[e.index])
	}
	return sum
}

// stepPrimal returns the squared length of its step.
func (s *saddle) stepPrimal(pull float64) (moved float64) {
	length, start, entries, duals := 1/s.balance, 0, s.primal.entries, s.dual.values
	for j := range s.primal.points {
		x := &s.primal.points[j]
		to := x.current - float64(length*(x.cost+dot(entries[start:x.end], duals)))
		to = min(max(to, x.lo), x.hi)
		by := to - x.current
		reflected := to + by
		x.stepped, x.current, s.primal.values[j] = to, reflected+float64(pull*(x.anchor-reflected)), reflected
		start, moved = x.end, moved+float64(by*by)
	}
	return moved
}

func (s *saddle) stepDual(pull float64) (moved float64) {
	length, start, entries, primals := s.balance, 0, s.dual.entries, s.primal.values
	for i := range s.dual.points {
		y := &s.dual.points[i]
		to := y.current + float64(length*dot(entries[start:y.end], primals))
		to -= min(max(to, length*y.lo), length*y.hi)
		by := to - y.current
		reflected := to + by
		y.stepped, y.current = to, reflected+float64(pull*(y.anchor-reflected))
		s.dual.values[i] = y.current
		start, moved = y.end, moved+float64(by*by)
	}
	return moved
}

// primalError estimates how much the cost has gained by violating the rows.
func (s *saddle) primalError() float64 {
	var violations, weights float64
	start := 0
	for _, y := range s.dual.points {
		activity := dot(s.dual.entries[start:y.end], s.primal.values)
		by := max(0, activity-y.hi, y.lo-activity)
		start, violations, weights = y.end, violations+float64(by*by), weights+float64(y.stepped*y.stepped)
	}
	for _, x := range s.primal.points {
		weights += float64(x.cost * x.cost)
	}
	return math.Sqrt(violations*weights) + 1e-12
}

// dualError returns how much the bound loses by columns that are not where their reduced costs want them.
func (s *saddle) dualError() float64 {
	loss, start := 1e-12, 0
	for _, x := range s.primal.points {
		reduced := x.cost + dot(s.primal.entries[start:x.end], s.dual.values)
		start, loss = x.end, loss+max(reduced*(x.stepped-x.lo), reduced*(x.stepped-x.hi))
	}
	return loss
}

// restart anchors the steps where they have led. It lengthens those of the side that has had
// further to go, and of the side that mends the greater error: the first rule alone can run away.
func (s *saddle) restart() {
	const most = 64
	primal, dual := s.primal.anchor(), s.dual.anchor()
	if s.run = 0; primal > 1e-9 && dual > 1e-9 {
		byDistance, byError := dual/primal/s.balance, math.Sqrt(3*s.primalError()/s.dualError())
		s.balance *= math.Sqrt(min(max(byDistance, 1.0/most), most) * min(max(byError, 1.0/most), most))
	}
}

// anchor returns how far the anchor has moved.
func (d *side) anchor() float64 {
	var squares float64
	for k := range d.points {
		p := &d.points[k]
		squares += float64((p.stepped - p.anchor) * (p.stepped - p.anchor))
		p.anchor, p.current, d.values[k] = p.stepped, p.stepped, p.stepped
	}
	return math.Sqrt(squares)
}

func (s *saddle) setBounds(j int32, lo, hi float64) {
	if s.placeOf != nil && s.placeOf[j] > 0 {
		k := s.placeOf[j] - 1
		x, scale := &s.primal.points[k], s.primal.origins[k].scale
		x.lo, x.hi = lo/scale, hi/scale
	}
}

// scratch returns n zeros, which last until the next call.
func (s *saddle) scratch(n int) []float64 {
	s.floats = slices.Grow(s.floats[:0], n)[:n]
	clear(s.floats)
	return s.floats
}
