// Package firstorder solves the programs of package simplex roughly, by the primal-dual hybrid
// gradient method (Applegate and others, "Practical large-scale linear programming using
// primal-dual hybrid gradient", 2021). A step costs two passes over the matrix, which on a
// large, degenerate program is no more than one pivot, and some hundreds of steps come close.
//
// All columns have bounds, so the multipliers prove a bound however far they are from the best.
//
// A product that meets a sum stands in float64(), which forbids a fused multiply-add.
package firstorder

import (
	"math"

	"example.com/portfolio/core/internal/relax/simplex"
)

// Program is a linear program and the state of its solution, which each Solve takes up.
type Program struct {
	columns   []column
	rows      []row
	objective int32
	entries   int

	saddle      saddle
	definitions []definition
	isStale     bool // the saddle lacks some rows
	isSolved    bool
	goal        goal
	looks       int // since the rows last changed

	bound       float64 // that the best multipliers prove
	best        []simplex.Entry
	multipliers []simplex.Entry
	kinks       []kink

	work int
}

type column struct {
	lo, hi, value float64
	reduced       float64 // under the best multipliers
}

type row struct {
	simplex.Row         // with no entries once it is forgotten
	weight      float64 // its present multiplier
	idle        int     // for how many saddles that has been 0
}

// New returns a program whose columns lie between 0 and their widths. It keeps the entries
// of the rows, of which some may have none.
func New(widths []float64, objective int32, rows []simplex.Row) *Program {
	p := &Program{columns: make([]column, len(widths)), objective: objective, bound: math.Inf(-1), goal: roughly}
	for j, width := range widths {
		p.columns[j].hi = width
	}
	for _, r := range rows {
		p.AddRow(r)
	}
	return p
}

// Start takes over the multipliers of another method, before the first Solve.
func (p *Program) Start(multipliers []simplex.Entry) {
	for _, m := range multipliers {
		p.rows[m.Index].weight = m.Value
	}
	p.noteBound()
}

// AddRow adds a row, at any time. The program keeps its entries.
func (p *Program) AddRow(given simplex.Row) {
	p.rows, p.entries = append(p.rows, row{Row: given}), p.entries+len(given.Entries)
	p.resume()
}

// Forget removes a row. Its index is not used again.
func (p *Program) Forget(i int32) {
	if p.IsTight(i) {
		p.bound, p.best = math.Inf(-1), p.best[:0]
		p.resume()
	}
	p.entries -= len(p.rows[i].Entries)
	p.rows[i], p.isStale = row{}, true
}

func (p *Program) resume() { p.isStale, p.isSolved, p.looks = true, false, 0 }

// Refine asks for closer solutions from now on. It reports false if that has been asked before.
func (p *Program) Refine() bool {
	if p.goal == closely {
		return false
	}
	p.goal = closely
	p.resume()
	return true
}

// SetBounds changes the bounds of a column. They may only narrow, once the program has been solved.
func (p *Program) SetBounds(j int32, lo, hi float64) {
	c := &p.columns[j]
	c.lo, c.hi, c.value = lo, hi, min(max(c.value, lo), hi)
	p.saddle.setBounds(j, lo, hi)
}

// Value returns the value of a column in the latest solution, which is nearly feasible. That of
// the objective is the bound that the multipliers prove.
func (p *Program) Value(j int32) float64 {
	if j == p.objective {
		return max(p.bound, p.columns[j].lo)
	}
	return p.columns[j].value
}

// ReducedCost returns how fast the bound rises with a column.
func (p *Program) ReducedCost(j int32) float64 { return p.columns[j].reduced }

// IsTight reports whether the bound or the solution rests on a row.
func (p *Program) IsTight(i int32) bool { return p.rows[i].weight != 0 || p.isInBest(i) }

// Multipliers returns the weights of the rows that prove the bound. A positive weight is for
// Hi, and a negative one for Lo. They last until the next call.
func (p *Program) Multipliers(simplex.Status) []simplex.Entry {
	p.multipliers = append(p.multipliers[:0], p.best...)
	return p.multipliers
}

// TakeWork returns the work since the last call, in the units of the simplex method.
func (p *Program) TakeWork() int {
	work := p.work
	p.work = 0
	return work
}

// Bytes returns about how much memory the program holds.
func (p *Program) Bytes() int64 { return int64(40*p.entries + 160*(len(p.columns)+len(p.rows))) }
