package relax

import (
	"example.com/portfolio/core/internal/relax/firstorder"
	"example.com/portfolio/core/internal/relax/simplex"
	"example.com/portfolio/internal/options"
)

// solver suggests values and multipliers, in floating point.
type solver interface {
	AddRow(simplex.Row)
	Forget(row int32)
	SetBounds(column int32, lo, hi float64)
	Solve(cutoff float64, maxWork int) simplex.Status
	Value(column int32) float64
	ReducedCost(column int32) float64
	IsTight(row int32) bool
	Multipliers(simplex.Status) []simplex.Entry
	TakeWork() int
	Bytes() int64
}

// solving is the method that has a program. That is the simplex method, unless it is slow
// at the root: then a first-order method takes over until the rounds of cuts have ended.
type solving struct {
	solver solver
	// One of these is the solver, and the other is nil.
	exact *simplex.Program
	rough *firstorder.Program

	paused   *simplex.Program // while the other has the program
	pausedAt int              // the rows that it knows

	solveTicks int64 // of either, since the latest round of cuts
	sliceTicks int64 // of a slice that the end of a turn has cut short
	slices     int   // that the simplex method has had since it last came to an end
	pivots     int   // that it had made before the latest slice
}

// chooseFirstSolver gives a new program its method.
func (rx *Relaxation) chooseFirstSolver(x *linearProgram) {
	wasRough := rx.lp != nil && rx.lp.rough != nil
	if (wasRough || rx.options.RootMethod == options.FirstOrderMethod) && !rx.s.Fixed(rx.objective) {
		x.solveRoughly()
	} else {
		x.solveExactly(rx.options.Perturbation)
	}
}

func (x *linearProgram) solveExactly(perturbation int) {
	if x.exact, x.rough, x.paused = x.paused, nil, nil; x.exact == nil {
		x.exact = simplex.New(x.widths(), objectiveColumn, x.approximateRows())
		x.exact.Perturb(float64(perturbation))
	} else {
		x.catchUp()
	}
	x.handTo(x.exact)
}

// catchUp tells the simplex method of the rows that came and went while it paused.
func (x *linearProgram) catchUp() {
	for i := range x.rows {
		if r := &x.rows[i]; i >= x.pausedAt {
			x.exact.AddRow(r.approximate())
		} else if len(r.entries) == 0 {
			x.exact.Forget(int32(i))
		}
	}
}

func (x *linearProgram) solveRoughly() {
	x.paused, x.pausedAt = x.exact, len(x.rows)
	x.exact, x.rough = nil, firstorder.New(x.widths(), objectiveColumn, x.approximateRows())
	x.handTo(x.rough)
}

func (x *linearProgram) handTo(next solver) {
	x.solver, x.isOptimal, x.slices = next, false, 0
	// Out of reach of its bounds, the objective stays in the basis.
	next.SetBounds(objectiveColumn, x.floor-1, 2*float64(x.columns[objectiveColumn].Width())+1)
	for j := objectiveColumn + 1; j < x.named; j++ {
		if c := &x.columns[j]; c.lo > 0 || c.hi < c.Width() {
			next.SetBounds(int32(j), float64(c.lo), float64(c.hi))
		}
	}
}

func (s *solving) bytes() int64 {
	if s.paused != nil {
		return s.solver.Bytes() + s.paused.Bytes()
	}
	return s.solver.Bytes()
}

func (x *linearProgram) widths() []float64 {
	widths := make([]float64, len(x.columns))
	for j, c := range x.columns {
		widths[j] = float64(c.Width())
	}
	return widths
}

func (x *linearProgram) approximateRows() []simplex.Row {
	given := make([]simplex.Row, len(x.rows))
	for i := range x.rows {
		given[i] = x.rows[i].approximate()
	}
	return given
}

// chooseSolver is called after each slice of work. It turns to the first-order method when a
// solve has gone on for as long as some hundreds of steps would, and a step costs only a few pivots.
func (rx *Relaxation) chooseSolver(status simplex.Status) {
	const leastTicks, leastSteps, pivotsPerStep = 8 * relaxSlice, 200, 4
	x := rx.lp
	if x.rough != nil {
		if rx.s.Counters.RoughSolves++; status == simplex.CutOff {
			x.solveExactly(rx.options.Perturbation) // in case the proof has fallen short
		}
		return
	}
	pivots, step := x.exact.Pivots-x.pivots, firstorder.StepWork(x.entries, len(x.rows)+len(x.columns))/workPerTick
	if x.pivots, x.slices = x.exact.Pivots, x.slices+1; status != simplex.Unfinished {
		x.slices = 0
	}
	if rx.options.RootMethod == options.EitherMethod && rx.s.Level() == 0 && !rx.cutter.root.over && !rx.s.Fixed(rx.objective) &&
		x.slices*relaxSlice >= leastTicks+leastSteps*step && pivots*step < pivotsPerStep*relaxSlice {
		multipliers := x.exact.Multipliers(status)
		x.solveRoughly()
		x.rough.Start(multipliers)
		x.solveTicks = 0
	}
}

// refine asks the first-order method, if it has the program, for a closer solution. It reports
// false if there is none to ask for.
func (c *cutter) refine() bool {
	if c.rough == nil || !c.rough.Refine() {
		return false
	}
	c.root.stalls = 0
	return true
}
