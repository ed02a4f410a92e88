package relax

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/relax/simplex"
	"example.com/portfolio/core/internal/rows"
)

// linearProgram is the model's linear constraints as a linear program. Each row is kept
// in integers, beside its approximation in the simplex method.
type linearProgram struct {
	simplex    *simplex.Program
	columns    []column
	wholeOf    []int32 // by Var/2: 1 + the column of the whole variable, or 0
	stepOf     map[engine.Atom]int32
	rows       []exactRow
	entries    int
	size       int // see measureRoot
	separators []engine.Separator
	sum        sum

	// Where the search was when the program's solution last fitted it.
	fitted struct {
		nodes int64
		level engine.Level
		now   engine.Time
	}
	isOptimal bool
	cutting
	branching
}

// objectiveColumn is in no row if there is no objective.
const objectiveColumn = 0

// column is the height of a ramp, and the bounds that the program has for it.
type column struct {
	engine.Ramp
	lo, hi int64
}

// exactRow is lo ≤ Σ entries ≤ hi over the columns.
type exactRow struct {
	entries []exactEntry
	lo, hi  int64
	mass    int64
}

type exactEntry struct {
	coef   int64
	column int32
}

const (
	maxEntries  = 500_000 // past this the rest of the model is left out
	maxRowMass  = 1 << 44 // a row with more is beyond floating point
	workPerTick = 12
)

// newProgram returns the relaxation under the bounds of the root, where the store is.
func (rx *Relaxation) newProgram() *linearProgram {
	s, r := rx.s, &rx.row
	x := &linearProgram{wholeOf: make([]int32, rx.end/2), stepOf: map[engine.Atom]int32{}, separators: s.Separators()}
	x.addColumn(s, engine.Ramp{Low: s.Min(rx.objective), High: s.Max(rx.objective), Var: rx.objective})
	twins := map[uint64]int{}
	for q := range s.Inequalities(&rx.given, rx.end) {
		if rx.pool.Load(r, q, rows.AtRoot) != rows.Loaded {
			continue
		}
		r.Saturate()
		if exact, ok := x.translate(s, r); ok {
			x.merge(exact, twins)
		}
		if s.Spend(20 + 8*len(r.Terms)); x.entries > maxEntries {
			break
		}
	}
	widths, given := make([]float64, len(x.columns)), make([]simplex.Row, len(x.rows))
	for j, c := range x.columns {
		widths[j] = float64(c.Width())
	}
	for i := range x.rows {
		given[i] = x.rows[i].approximate()
	}
	x.simplex = simplex.New(widths, objectiveColumn, given)
	// Out of reach of its bounds, the objective stays in the basis.
	x.simplex.SetBounds(objectiveColumn, -1, 2*widths[objectiveColumn]+1)
	x.sum.coefs, x.gains = make([]int64, len(widths)), make([][2]gain, len(widths))
	x.size = x.measureRoot(s)
	x.spend(s)
	return x
}

// measureRoot returns the bits that it takes to write the columns down at the root.
func (x *linearProgram) measureRoot(s *engine.Analysis) (size int) {
	for _, c := range x.columns {
		size += bits.Len64(uint64(c.Height(s.RootMax(c.Var)) - c.Height(s.RootMin(c.Var))))
	}
	s.Spend(len(x.columns) >> 2)
	return size
}

// isOutgrown reports whether the root has narrowed so much that a new relaxation would
// be smaller, and have tighter big Ms, or would at last have room for the objective.
func (x *linearProgram) isOutgrown(s *engine.Analysis) bool {
	const wide = 1 << 30
	c := x.columns[objectiveColumn]
	return 3*x.measureRoot(s) < 2*x.size || c.Width() > wide && s.Max(c.Var)-s.Min(c.Var) < c.Width()>>10
}

// spend counts the work that the program has done.
func (x *linearProgram) spend(s *engine.Analysis) {
	s.Spend(x.simplex.Work/workPerTick + 1)
	x.simplex.Work = 0
}

func isWhole(s *engine.Analysis, r engine.Ramp) bool {
	return r.Low <= s.RootMin(r.Var) && r.High >= s.RootMax(r.Var)
}

// stepKey names a step and its opposite alike.
func stepKey(r engine.Ramp) engine.Atom {
	if r.Var.IsNeg() {
		r = r.Opposite()
	}
	return engine.AtLeast(r.Var, r.High)
}

func (x *linearProgram) addColumn(s *engine.Analysis, r engine.Ramp) int32 {
	x.columns = append(x.columns, column{Ramp: r, hi: r.Width()})
	if isWhole(s, r) {
		x.wholeOf[r.Var>>1] = int32(len(x.columns))
	} else {
		x.stepOf[stepKey(r)] = int32(len(x.columns))
	}
	return int32(len(x.columns) - 1)
}

// whole returns the column of either sign of v, or −1.
func (x *linearProgram) whole(v engine.Var) int32 {
	if int(v>>1) >= len(x.wholeOf) {
		return -1
	}
	return x.wholeOf[v>>1] - 1
}

// translate writes r over the columns. It adds those that are missing, until the
// program is made.
func (x *linearProgram) translate(s *engine.Analysis, r *rows.Row) (exactRow, bool) {
	if len(r.Terms) < 2 || r.Excess() <= 0 || r.Mass > maxRowMass {
		return exactRow{}, false
	}
	exact := exactRow{entries: make([]exactEntry, len(r.Terms)), hi: r.Bound}
	for i, t := range r.Terms {
		j := x.whole(t.Var)
		if !isWhole(s, t.Ramp) {
			j = x.stepOf[stepKey(t.Ramp)] - 1
		}
		if j < 0 && x.simplex == nil && int(t.Var>>1) < len(x.wholeOf) {
			j = x.addColumn(s, t.Ramp)
		}
		if j < 0 || float64(t.Coef)*float64(x.columns[j].Width()) > maxRowMass {
			return exactRow{}, false
		}
		// The root may have moved since the column was made.
		if c := x.columns[j]; c.Var == t.Var {
			exact.hi += t.Coef * (t.Low - c.Low)
		} else {
			exact.hi -= t.Coef * (-c.Low - t.Low)
			t.Coef = -t.Coef
		}
		exact.entries[i] = exactEntry{t.Coef, j}
	}
	x.measure(&exact)
	return exact, true
}

// measure sets the mass of a row, and the lower side that the columns imply.
func (x *linearProgram) measure(r *exactRow) {
	for _, e := range r.entries {
		reach := e.coef * x.columns[e.column].Width()
		r.lo, r.mass = r.lo+min(reach, 0), r.mass+max(reach, -reach)
	}
	r.hi = max(r.hi, r.lo) // a row that nothing satisfies is for propagation to find
}

// merge adds a row, or joins it to the one that has the same left side.
func (x *linearProgram) merge(r exactRow, twins map[uint64]int) {
	slices.SortFunc(r.entries, func(a, b exactEntry) int { return cmp.Compare(a.column, b.column) })
	negate, hash := r.entries[0].coef < 0, uint64(0)
	if negate {
		r.lo, r.hi = -r.hi, -r.lo
	}
	for i := range r.entries {
		e := &r.entries[i]
		if negate {
			e.coef = -e.coef
		}
		hash = arith.Mix(arith.Mix(hash, e.coef), int64(e.column))
	}
	if i, ok := twins[hash]; ok && slices.Equal(x.rows[i].entries, r.entries) {
		twin := &x.rows[i]
		if lo, hi := max(twin.lo, r.lo), min(twin.hi, r.hi); lo <= hi {
			twin.lo, twin.hi = lo, hi
			return
		}
	}
	twins[hash], x.rows, x.entries = len(x.rows), append(x.rows, r), x.entries+len(r.entries)
}

// add adds a row to the program that has been made.
func (x *linearProgram) add(r exactRow) {
	x.rows, x.entries = append(x.rows, r), x.entries+len(r.entries)
	x.simplex.AddRow(r.approximate())
}

func (r *exactRow) approximate() simplex.Row {
	entries := make([]simplex.Entry, len(r.entries))
	for i, e := range r.entries {
		entries[i] = simplex.Entry{Index: e.column, Value: float64(e.coef)}
	}
	return simplex.Row{Entries: entries, Lo: float64(r.lo), Hi: float64(r.hi)}
}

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
	value := float64(x.columns[j].Low) + x.simplex.Value(j)
	if x.columns[j].Var != v {
		value = -value
	}
	return value, true
}

// solve works on the program under the present bounds for about the given ticks.
func (x *linearProgram) solve(s *engine.Analysis, ticks int64) simplex.Status {
	for j := range x.columns {
		c := &x.columns[j]
		if lo, hi := c.Height(s.Min(c.Var)), c.Height(s.Max(c.Var)); lo != c.lo || hi != c.hi {
			if c.lo, c.hi = lo, hi; j != objectiveColumn {
				x.simplex.SetBounds(int32(j), float64(lo), float64(hi))
			}
		}
	}
	s.Spend(len(x.columns) >> 2)
	s.Counters.Relaxations++
	status := x.simplex.Solve(x.cutoff(), int(ticks*workPerTick))
	x.spend(s)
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
	bound := x.simplex.Value(objectiveColumn)
	if s.Level() == 0 && bound > float64(x.columns[objectiveColumn].lo)+0.02 {
		return true
	}
	gap := x.cutoff() - bound
	s.Spend(len(x.columns) >> 3)
	for j := objectiveColumn + 1; j < len(x.columns); j++ {
		if c := &x.columns[j]; c.lo < c.hi && math.Abs(x.simplex.ReducedCost(int32(j)))*float64(c.hi-c.lo) > gap {
			return true
		}
	}
	return false
}

func (x *linearProgram) bytes() int64 {
	if x == nil {
		return 0
	}
	return x.simplex.Bytes() + int64(16*x.entries+48*len(x.rows)+100*len(x.columns)+4*len(x.wholeOf))
}
