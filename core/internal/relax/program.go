package relax

import (
	"cmp"
	"math/bits"
	"slices"

	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/relax/simplex"
	"example.com/portfolio/core/internal/rows"
	"example.com/portfolio/core/internal/tracing"
)

// linearProgram is the model's linear constraints as a linear program. Each row is kept
// in integers, beside its approximation in the solver.
type linearProgram struct {
	solving
	// The columns from named on are ghosts: Booleans that the store does not have.
	columns []column
	named   int
	wholeOf []int32 // by Var/2: 1 + the column of the whole variable, or 0
	stepOf  map[engine.Atom]int32
	rows    []exactRow
	entries int
	size    int     // see measureRoot
	partial bool    // some rows of the model wait until they are violated
	floor   float64 // the least height of the objective, at most 0
	sum     sum
	log     *tracing.Log // or nil

	// Where the search was when the program's solution last fitted it.
	fitted struct {
		nodes int64
		level engine.Level
		now   engine.Time
	}
	isOptimal bool
	branching
}

// objectiveColumn is in no row if there is no objective.
const objectiveColumn = 0

// column is the height of a ramp.
type column struct {
	engine.Ramp
	lo, hi      int64 // the bounds that the program has for it
	least, most int64 // those of the root, when the program was last there
}

// exactRow is lo ≤ Σ entries ≤ hi over the columns. One that is forgotten has no entries.
type exactRow struct {
	entries []exactEntry
	lo, hi  int64
	mass    int64
	usedAt  int64 // the latest solution in whose proof it was
	sides
}

type exactEntry struct {
	coef   int64
	column int32
}

const (
	maxRowMass  = 1 << 44 // a row with more is beyond floating point
	workPerTick = 12
)

// newProgram makes the relaxation under the bounds of the root, where the store is.
func (rx *Relaxation) newProgram() {
	s := rx.s
	x := &linearProgram{wholeOf: make([]int32, rx.end/2), stepOf: map[engine.Atom]int32{}, log: tracing.Of(s)}
	x.addColumn(s, engine.Ramp{Low: s.Min(rx.objective), High: s.Max(rx.objective), Var: rx.objective})
	twins, equalities, clauses := map[uint64]int{}, newEqualityFinder(), clauseReader{rx: rx, x: x}
	for q := range s.Inequalities(&rx.given, rx.end) {
		equalities.note(s, q)
		if x.partial = x.entries+clauses.entries >= rx.options.RelaxEntries; x.partial {
			x.addColumnsOf(s, q)
		} else if isClause(q) {
			clauses.read(q)
		} else if exact, ok := rx.rowOf(x, q); ok {
			x.merge(exact, twins)
		}
	}
	doubtful := x.addClauses(s, clauses.finish(), twins, rx.options.RelaxEntries/50)
	x.named = len(x.columns)
	if rx.options.RelaxTables {
		x.addRelations(s, rx.options.RelaxEntries)
	}
	// The search may have proved more than the relaxation can.
	if old := rx.cutter; old != nil && old.root.count > 0 {
		x.floor = 2 * min(0, old.root.first+float64(old.columns[objectiveColumn].Low-x.columns[objectiveColumn].Low))
		x.floor = max(x.floor, rx.merit.plainBound-float64(x.columns[objectiveColumn].Low))
	}
	rx.chooseFirstSolver(x)
	x.inheritGains(rx.lp)
	x.size = x.measureRoot(s)
	x.spend(s)
	c := newCutter(rx, x, equalities.found)
	c.inheritCuts(rx.cutter)
	rx.lp, rx.cutter, c.trial.doubtful = x, c, doubtful
}

// rowOf writes q over the columns of x.
func (rx *Relaxation) rowOf(x *linearProgram, q *engine.Inequality) (exactRow, bool) {
	r := &rx.row
	if rx.pool.Load(r, q, rows.AtRoot) != rows.Loaded {
		return exactRow{}, false
	}
	r.Saturate()
	rx.s.Spend(20 + 8*len(r.Terms))
	return x.translate(rx.s, r)
}

// measureRoot returns the bits that it takes to write the columns down at the root.
func (x *linearProgram) measureRoot(s *engine.Analysis) (size int) {
	for _, c := range x.columns[:x.named] {
		size += bits.Len64(uint64(c.Height(s.RootMax(c.Var)) - c.Height(s.RootMin(c.Var))))
	}
	s.Spend(x.named >> 2)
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
	s.Spend(x.solver.TakeWork()/workPerTick + 1)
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
	j := x.appendColumn(r)
	if isWhole(s, r) {
		x.wholeOf[r.Var>>1] = j + 1
	} else {
		x.stepOf[stepKey(r)] = j + 1
	}
	return j
}

func (x *linearProgram) appendColumn(r engine.Ramp) int32 {
	x.columns, x.sum.coefs = append(x.columns, column{Ramp: r, hi: r.Width(), most: r.Width()}), append(x.sum.coefs, 0)
	return int32(len(x.columns) - 1)
}

// columnOf returns the column of a ramp or its opposite, or −1. It adds one that is
// missing, until the program is made.
func (x *linearProgram) columnOf(s *engine.Analysis, r engine.Ramp) int32 {
	j := x.whole(r.Var)
	if !isWhole(s, r) {
		j = x.stepOf[stepKey(r)] - 1
	}
	if j < 0 && x.solver == nil && int(r.Var>>1) < len(x.wholeOf) {
		j = x.addColumn(s, r)
	}
	return j
}

// whole returns the column of either sign of v, or −1.
func (x *linearProgram) whole(v engine.Var) int32 {
	if int(v>>1) >= len(x.wholeOf) {
		return -1
	}
	return x.wholeOf[v>>1] - 1
}

// translate writes r over the columns.
func (x *linearProgram) translate(s *engine.Analysis, r *rows.Row) (exactRow, bool) {
	if len(r.Terms) < 2 || r.Excess() <= 0 || r.Mass > maxRowMass {
		return exactRow{}, false
	}
	exact := exactRow{entries: make([]exactEntry, len(r.Terms)), hi: r.Bound}
	for i, t := range r.Terms {
		j := x.columnOf(s, t.Ramp)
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
	exact.upper = r.Lasting()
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
		r.lo, r.hi, r.sides = -r.hi, -r.lo, sides{r.upper, r.lower}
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
			if lo > twin.lo {
				twin.lo, twin.lower = lo, r.lower
			}
			if hi < twin.hi {
				twin.hi, twin.upper = hi, r.upper
			}
			return
		}
	}
	twins[hash], x.rows, x.entries = len(x.rows), append(x.rows, r), x.entries+len(r.entries)
}

// add adds a row to the program that has been made.
func (x *linearProgram) add(r exactRow) {
	x.rows, x.entries = append(x.rows, r), x.entries+len(r.entries)
	x.solver.AddRow(r.approximate())
}

// forget removes a row.
func (x *linearProgram) forget(i int32) {
	x.solver.Forget(i)
	x.entries -= len(x.rows[i].entries)
	x.rows[i] = exactRow{}
}

func (r *exactRow) approximate() simplex.Row {
	entries := make([]simplex.Entry, len(r.entries))
	for i, e := range r.entries {
		entries[i] = simplex.Entry{Index: e.column, Value: float64(e.coef)}
	}
	return simplex.Row{Entries: entries, Lo: float64(r.lo), Hi: float64(r.hi)}
}

func (x *linearProgram) bytes() int64 {
	if x == nil {
		return 0
	}
	return x.solving.bytes() + int64(16*x.entries+56*len(x.rows)+200*len(x.columns)+4*len(x.wholeOf))
}
