package relax

import (
	"math"

	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/relax/simplex"
)

// tolerance is how far from an integer a value may be and count as one.
const tolerance = 1e-4

// stillFits reports whether the search has only gone deeper since the last solution,
// and has not excluded it.
func (x *linearProgram) stillFits(s *engine.Analysis) bool {
	at := &x.fitted
	if !x.isOptimal || s.Level() == 0 || s.Level() < at.level || s.Counters.Nodes-at.nodes != int64(s.Level()-at.level) ||
		s.LevelEnd(at.level) < at.now {
		return false
	}
	s.Spend(int(s.Now()-at.now) >> 1)
	for t := at.now; t < s.Now(); t++ {
		if e := s.Event(t); e.Var != x.columns[objectiveColumn].Var {
			if v, ok := x.value(e.Var); ok && v < float64(e.Min)-tolerance {
				return false
			}
		}
	}
	x.noteFit(s)
	return true
}

func (x *linearProgram) noteFit(s *engine.Analysis) {
	x.fitted.nodes, x.fitted.level, x.fitted.now = s.Counters.Nodes, s.Level(), s.Now()
}

// value returns the value of v in the program's solution, if it has a column.
func (x *linearProgram) value(v engine.Var) (float64, bool) {
	j := x.whole(v)
	if j < 0 {
		return 0, false
	}
	value := float64(x.columns[j].Low) + x.solver.Value(j)
	if x.columns[j].Var != v {
		value = -value
	}
	return value, true
}

// solveSlice works until the program is solved or a slice is spent, and then reports true.
// It stops sooner at the end of the turn: in lockstep all the other workers wait for that.
func (x *linearProgram) solveSlice(s *engine.Analysis) (status simplex.Status, over bool) {
	const leastTicks = 1 << 14
	began := s.Counters.Ticks
	status = x.solve(s, min(relaxSlice-x.sliceTicks, max(s.TurnEnd-began, leastTicks)))
	x.sliceTicks += s.Counters.Ticks - began
	if over = status != simplex.Unfinished || x.sliceTicks >= relaxSlice; over {
		x.sliceTicks = 0
	}
	return status, over
}

// solve works on the program under the present bounds for about the given ticks.
func (x *linearProgram) solve(s *engine.Analysis, ticks int64) simplex.Status {
	atRoot := s.Level() == 0
	for j := range x.named {
		c := &x.columns[j]
		if lo, hi := c.Height(s.Min(c.Var)), c.Height(s.Max(c.Var)); lo != c.lo || hi != c.hi {
			if c.lo, c.hi = lo, hi; j != objectiveColumn {
				x.solver.SetBounds(int32(j), float64(lo), float64(hi))
			}
		}
		if atRoot {
			c.least, c.most = c.lo, c.hi
		}
	}
	s.Spend(x.named >> 2)
	s.Counters.Relaxations++
	status := x.solver.Solve(x.cutoff(), int(ticks*workPerTick))
	before := s.Counters.Ticks
	x.spend(s)
	x.solveTicks += s.Counters.Ticks - before
	x.isOptimal = status == simplex.Optimal
	x.noteFit(s)
	return status
}

// cutoff returns the value of the objective's column above which there is a conflict.
func (x *linearProgram) cutoff() float64 {
	hi := float64(x.columns[objectiveColumn].hi)
	return hi + 0.02 + float64(hi*1e-7)
}

// mightPush reports whether the proof of the program's bound will move a variable.
// Above the root, a better bound on the objective alone is not worth a row.
func (x *linearProgram) mightPush(s *engine.Analysis) bool {
	bound := x.solver.Value(objectiveColumn)
	if s.Level() == 0 && bound > float64(x.columns[objectiveColumn].lo)+0.02 {
		return true
	}
	gap := x.cutoff() - bound
	s.Spend(x.named >> 3)
	for j := objectiveColumn + 1; j < x.named; j++ {
		if c := &x.columns[j]; c.lo < c.hi && math.Abs(x.solver.ReducedCost(int32(j)))*float64(c.hi-c.lo) > gap {
			return true
		}
	}
	return false
}

// point returns the program's solution. A variable with no column is at its least.
func (x *linearProgram) point(s *engine.Analysis) engine.Point {
	return func(v engine.Var) float64 {
		if value, ok := x.value(v); ok {
			return value
		}
		if v.IsNeg() {
			return float64(s.Max(v))
		}
		return float64(s.Min(v))
	}
}
