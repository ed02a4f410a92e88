package engine

import (
	"cmp"
	"slices"

	"example.com/portfolio/core/internal/arith"
)

// Ramp is Coef · (Var − Low), with Var held between Low and High. It is either a
// whole variable, counted from its lower bound at the root, or a step: with
// High = Low + 1 it is Coef · [Var ≥ High], so a bound needs no variable of its own.
type Ramp struct {
	Coef      int64
	Low, High int64
	Var       Var
}

// Width returns the greatest height of r.
func (r Ramp) Width() int64 { return r.High - r.Low }

// Height returns what Coef multiplies when Var is v.
func (r Ramp) Height(v int64) int64 { return min(max(v, r.Low), r.High) - r.Low }

// Opposite returns the ramp whose height, added to that of r, is always the width.
func (r Ramp) Opposite() Ramp { return Ramp{r.Coef, -r.High, -r.Low, r.Var.Neg()} }

// LearnedRowID is the index of a learned row. It is used again once the row is deleted.
type LearnedRowID int32

// learnedRows holds the rows Σ ramps ≤ bound that the search has learned.
// They hear of events only when all else is at a fixpoint. So they pay nothing
// for what another conflict undoes, and each of their pushes is news.
type learnedRows struct {
	rows  []learnedRow
	gaps  []int64 // slack less the widest ramp, exact for the events before head
	isDue []bool
	ramps []Ramp
	live  []LearnedRowID // in the order of their ramps
	free  []LearnedRowID

	readerIndex []int32 // by signed variable: its place in readers, or 0
	readers     []rampReaders
	head        Time
	due         fifo[LearnedRowID]
	late        []lateRow // by rising level

	activityInc float64
	ranked      []LearnedRowID
	used        []LearnedRowID // in the analysis of the latest conflict
	sizes       [origins]int   // the rows of each origin, and their ramps
}

type learnedRow struct {
	start, end int32 // in learnedRows.ramps, the widest first
	bound      int64
	reach      int64
	activity   float64
	uses       int32 // in conflicts
	origin     Origin
	pushed     bool
	locked     bool
	deleted    bool
}

// Origin says where a learned row comes from.
type Origin uint8

// The origins.
const (
	Learned Origin = iota
	Imported
	Definition // of an auxiliary variable: only DeleteRow deletes it
	origins
)

// rampReaders is the ramps on one signed variable.
type rampReaders struct {
	wholes []wholeReader
	steps  []stepReader
}

type wholeReader struct {
	coef int64
	row  LearnedRowID
}

type stepReader struct {
	coef, at int64
	row      LearnedRowID
}

// lateRow is a row that has not run below a level, where it may have pushes to make.
type lateRow struct {
	row   LearnedRowID
	level Level
}

// LearnRow adds Σ ramps ≤ bound, at any level. It runs at the next Propagate, and
// again after each backtrack to a level at which it has not run. Coefficients are
// positive, and neither bound nor the greatest sum exceeds MaxValue.
func (s *Analysis) LearnRow(ramps []Ramp, bound int64, origin Origin) LearnedRowID {
	if s.pool == nil {
		s.pool = &learnedRows{readers: make([]rampReaders, 1), head: s.Now(), activityInc: 1}
	}
	c := s.pool
	s.mustFit(max(len(c.live)+1, len(c.ramps)+len(ramps)), "learned rows, or terms in them")
	id := c.newID()
	start := len(c.ramps)
	c.ramps = append(c.ramps, ramps...)
	stored := c.ramps[start:]
	slices.SortFunc(stored, func(a, b Ramp) int { return cmp.Compare(b.Coef*b.Width(), a.Coef*a.Width()) })
	var reach int64
	if len(stored) > 0 {
		reach = stored[0].Coef * stored[0].Width()
	}
	c.rows[id] = learnedRow{
		start: int32(start), end: int32(len(c.ramps)), bound: bound, reach: reach, activity: c.activityInc, origin: origin,
	}
	c.gaps[id] = bound - reach
	for _, r := range stored {
		c.gaps[id] -= r.Coef * r.Height(s.MinAt(r.Var, c.head))
	}
	s.subscribeLearnedRow(id)
	c.live = append(c.live, id)
	c.sizes[origin] += len(ramps) + 1
	if s.Level() > 0 {
		c.late = append(c.late, lateRow{id, s.Level()})
	}
	c.schedule(id)
	s.Spend(4 * len(ramps))
	return id
}

// NewAuxiliary adds a Boolean, at any level, for learned rows to define.
func (s *Analysis) NewAuxiliary() Lit { return Lit(s.newPair(Boolean, 0, 0, 1)) }

func (c *learnedRows) newID() LearnedRowID {
	if n := len(c.free); n > 0 {
		id := c.free[n-1]
		c.free = c.free[:n-1]
		return id
	}
	c.rows, c.gaps, c.isDue = append(c.rows, learnedRow{}), append(c.gaps, 0), append(c.isDue, false)
	return LearnedRowID(len(c.rows) - 1)
}

func (c *learnedRows) rampsOf(id LearnedRowID) []Ramp {
	return c.ramps[c.rows[id].start:c.rows[id].end]
}

func (s *Analysis) subscribeLearnedRow(id LearnedRowID) {
	c := s.pool
	for _, r := range c.rampsOf(id) {
		for int(r.Var) >= len(c.readerIndex) {
			c.readerIndex = append(c.readerIndex, 0)
		}
		if c.readerIndex[r.Var] == 0 {
			c.readerIndex[r.Var] = int32(len(c.readers))
			c.readers = append(c.readers, rampReaders{})
		}
		if list := &c.readers[c.readerIndex[r.Var]]; r.Width() > 1 || s.IsBool(r.Var) {
			list.wholes = append(list.wholes, wholeReader{r.Coef, id})
		} else {
			list.steps = append(list.steps, stepReader{r.Coef, r.High, id})
		}
	}
}

func (c *learnedRows) schedule(id LearnedRowID) {
	if c.gaps[id] < 0 && !c.isDue[id] {
		c.isDue[id] = true
		c.due.push(id)
	}
}

func (c *learnedRows) readersOf(x Var) *rampReaders {
	if int(x) >= len(c.readerIndex) || c.readerIndex[x] == 0 {
		return nil
	}
	return &c.readers[c.readerIndex[x]]
}

func (s *Store) learnedRowsAreBehind() bool {
	return s.pool != nil && len(s.pool.live) > 0 && (s.pool.head < s.Now() || !s.pool.due.empty())
}

// spendRowTicks counts work both as the store's and as the cost of having learned rows.
func (s *Domains) spendRowTicks(ticks int) {
	s.Spend(ticks)
	s.Counters.RowTicks += int64(ticks)
}

func (s *Store) informLearnedRows() {
	c := s.pool
	gaps, visits := c.gaps, int(s.Now()-c.head)
	for ; c.head < s.Now(); c.head++ {
		e := &s.trail[c.head]
		list := c.readersOf(e.Var)
		if list == nil {
			continue
		}
		visits += len(list.wholes) + len(list.steps)
		rise := e.Min - e.Old
		for _, r := range list.wholes {
			if gaps[r.row] -= r.coef * rise; gaps[r.row] < 0 {
				c.schedule(r.row)
			}
		}
		for _, r := range list.steps {
			if e.Old < r.at && r.at <= e.Min {
				gaps[r.row] -= r.coef
				c.schedule(r.row)
			}
		}
	}
	s.spendRowTicks(visits >> 2)
}

// backtrackLearnedRows is called before the events from start on are undone.
func (s *Store) backtrackLearnedRows(level Level, start Time) {
	c := s.pool
	gaps := c.gaps
	for ; c.head > start; c.head-- {
		e := &s.trail[c.head-1]
		list := c.readersOf(e.Var)
		if list == nil {
			continue
		}
		rise := e.Min - e.Old
		for _, r := range list.wholes {
			gaps[r.row] += r.coef * rise
		}
		for _, r := range list.steps {
			if e.Old < r.at && r.at <= e.Min {
				gaps[r.row] += r.coef
			}
		}
	}
	for !c.due.empty() {
		c.isDue[c.due.pop()] = false
	}
	for i := len(c.late) - 1; i >= 0 && c.late[i].level > level; i-- {
		c.late[i].level = level
		c.schedule(c.late[i].row)
	}
	if level == 0 {
		c.late = c.late[:0]
	}
}

// propagateLearnedRows runs the rows that are due, until one of them pushes.
func (s *Store) propagateLearnedRows() bool {
	c := s.pool
	s.informLearnedRows()
	for !c.due.empty() && c.head == s.Now() {
		id := c.due.pop()
		c.isDue[id] = false
		if !s.propagateLearnedRow(id) {
			return false
		}
	}
	return true
}

func (s *Store) propagateLearnedRow(id LearnedRowID) bool {
	c, why, bounds := s.pool, reason(ByLearnedRow, id), s.min
	slack := c.gaps[id] + c.rows[id].reach
	s.Counters.Propagations++
	if slack < 0 {
		s.Counters.RowConflicts++
		return s.Fail(why)
	}
	ramps, seen := c.rampsOf(id), 0
	for ; seen < len(ramps); seen++ {
		r := &ramps[seen]
		if r.Coef*(r.High-r.Low) <= slack {
			break
		}
		least, most := max(bounds[r.Var], r.Low), min(-bounds[r.Var^1], r.High)
		if most <= least || r.Coef*(most-least) <= slack {
			continue
		}
		if r.Coef <= slack {
			least += slack / r.Coef
		}
		s.Counters.RowPushes++
		if row := &c.rows[id]; !row.pushed && row.origin == Imported {
			row.pushed = true
			s.Counters.PushingRows++
		}
		s.raise(r.Var.Neg(), -least, why)
	}
	s.spendRowTicks(seen>>2 + 1)
	return true
}

// explainLearnedRow lifts the explanation as explainRow does.
func (s *Analysis) explainLearnedRow(dst []Atom, want Atom, id LearnedRowID, at Time) []Atom {
	ramps, excess := s.pool.rampsOf(id), -s.pool.rows[id].bound-1
	start, read := len(dst), s.coefs[:0] // the index of the ramp behind each atom
	pusher := s.tracedPusher(ramps, want, at)
	for i, r := range ramps {
		if r.Var == want.Var.Neg() && (pusher < 0 || i == pusher) {
			excess += r.Coef * r.Height(1-want.Min)
			continue
		}
		least := min(s.MinAt(r.Var, at), r.High)
		if least > r.Low {
			excess += r.Coef * (least - r.Low)
			dst, read = append(dst, Atom{r.Var, least}), append(read, int64(i))
		}
	}
	s.coefs = read
	s.spendRowTicks(len(ramps) >> 1)
	atoms := dst[start:]
	for i := len(atoms) - 1; i >= 0 && excess > 0; i-- {
		a, r := &atoms[i], &ramps[read[i]]
		free := max(s.rootMin[a.Var], r.Low)
		if t := s.slots[a.Var].mark; t != atRoot {
			free = max(free, s.needs[t])
		}
		if free = min(free, a.Min); r.Coef*(a.Min-free) <= excess {
			excess -= r.Coef * (a.Min - free)
			a.Min = free
		}
	}
	dst = dst[:start]
	for i, a := range atoms {
		r := &ramps[read[i]]
		floor := max(s.rootMin[a.Var], r.Low)
		if r.Coef <= excess && a.Min > floor {
			given := min(excess/r.Coef, a.Min-floor)
			a.Min, excess = a.Min-given, excess-given*r.Coef
		}
		if a.Min > floor {
			dst = append(dst, a)
		}
	}
	return dst
}

// SetRamps makes q the inequality Σ ramps ≤ bound. It reports false on overflow.
func (s *Analysis) SetRamps(q *Inequality, ramps []Ramp, bound int64) bool {
	q.Reset()
	fits := true
	for _, r := range ramps {
		if r.Width() == 1 && !s.IsBool(r.Var) {
			q.AddIndicator(r.Coef, Atom{r.Var, r.High})
			continue
		}
		q.Terms = append(q.Terms, Term{r.Coef, r.Var})
		if fits && r.Low != 0 {
			bound, fits = arith.MulAdd(r.Coef, r.Low, bound)
		}
	}
	q.Bound = bound
	return fits
}
