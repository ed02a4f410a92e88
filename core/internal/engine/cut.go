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

// CutID is the index of a cut. It is used again once the cut is deleted.
type CutID int32

// cutStore holds the cuts: rows Σ ramps ≤ bound that the search has learned.
// They hear of events only when all else is at a fixpoint. So they pay nothing
// for what another conflict undoes, and each of their pushes is news.
type cutStore struct {
	cuts  []cut
	gaps  []int64 // slack less the widest ramp, exact for the events before head
	isDue []bool
	ramps []Ramp
	live  []CutID // in the order of their ramps
	free  []CutID

	readerIndex []int32 // by signed variable: its place in readers, or 0
	readers     []cutReaders
	head        Time
	due         fifo[CutID]
	late        []lateCut // by rising level

	activityInc float64
	ranked      []CutID
}

type cut struct {
	start, end int32 // in cutStore.ramps, the widest first
	bound      int64
	reach      int64
	activity   float64
	origin     Origin
	locked     bool
	deleted    bool
}

// Origin says where a cut comes from.
type Origin uint8

// The origins.
const (
	Learned    Origin = iota
	Imported          // and not yet used
	Definition        // of an auxiliary variable: only DeleteCut deletes it
)

// cutReaders is the ramps on one signed variable.
type cutReaders struct {
	wholes []wholeReader
	steps  []stepReader
}

type wholeReader struct {
	coef int64
	cut  CutID
}

type stepReader struct {
	coef, at int64
	cut      CutID
}

// lateCut is a cut that has not run below a level, where it may have pushes to make.
type lateCut struct {
	cut   CutID
	level Level
}

// AddCut adds Σ ramps ≤ bound, at any level. It runs at the next Propagate, and
// again after each backtrack to a level at which it has not run. Coefficients are
// positive, and neither bound nor the greatest sum exceeds MaxValue.
func (s *Store) AddCut(ramps []Ramp, bound int64, origin Origin) CutID {
	if s.cuts == nil {
		s.cuts = &cutStore{readers: make([]cutReaders, 1), head: s.Now(), activityInc: 1}
	}
	c := s.cuts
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
	c.cuts[id] = cut{
		start: int32(start), end: int32(len(c.ramps)), bound: bound, reach: reach, activity: c.activityInc, origin: origin,
	}
	c.gaps[id] = bound - reach
	for _, r := range stored {
		c.gaps[id] -= r.Coef * r.Height(s.MinAt(r.Var, c.head))
	}
	s.subscribeCut(id)
	c.live = append(c.live, id)
	if s.Level() > 0 {
		c.late = append(c.late, lateCut{id, s.Level()})
	}
	c.schedule(id)
	s.Spend(4 * len(ramps))
	return id
}

func (c *cutStore) newID() CutID {
	if n := len(c.free); n > 0 {
		id := c.free[n-1]
		c.free = c.free[:n-1]
		return id
	}
	c.cuts, c.gaps, c.isDue = append(c.cuts, cut{}), append(c.gaps, 0), append(c.isDue, false)
	return CutID(len(c.cuts) - 1)
}

func (c *cutStore) rampsOf(id CutID) []Ramp { return c.ramps[c.cuts[id].start:c.cuts[id].end] }

func (s *Store) subscribeCut(id CutID) {
	c := s.cuts
	for _, r := range c.rampsOf(id) {
		for int(r.Var) >= len(c.readerIndex) {
			c.readerIndex = append(c.readerIndex, 0)
		}
		if c.readerIndex[r.Var] == 0 {
			c.readerIndex[r.Var] = int32(len(c.readers))
			c.readers = append(c.readers, cutReaders{})
		}
		if list := &c.readers[c.readerIndex[r.Var]]; r.Width() > 1 || s.IsBool(r.Var) {
			list.wholes = append(list.wholes, wholeReader{r.Coef, id})
		} else {
			list.steps = append(list.steps, stepReader{r.Coef, r.High, id})
		}
	}
}

func (c *cutStore) schedule(id CutID) {
	if c.gaps[id] < 0 && !c.isDue[id] {
		c.isDue[id] = true
		c.due.push(id)
	}
}

func (c *cutStore) readersOf(x Var) *cutReaders {
	if int(x) >= len(c.readerIndex) || c.readerIndex[x] == 0 {
		return nil
	}
	return &c.readers[c.readerIndex[x]]
}

func (s *Store) cutsAreBehind() bool {
	return s.cuts != nil && len(s.cuts.live) > 0 && (s.cuts.head < s.Now() || !s.cuts.due.empty())
}

// spendCutTicks counts work both as the store's and as the cost of having cuts.
func (s *Store) spendCutTicks(ticks int) {
	s.Spend(ticks)
	s.Counters.RowTicks += int64(ticks)
}

func (s *Store) informCuts() {
	c := s.cuts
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
			if gaps[r.cut] -= r.coef * rise; gaps[r.cut] < 0 {
				c.schedule(r.cut)
			}
		}
		for _, r := range list.steps {
			if e.Old < r.at && r.at <= e.Min {
				gaps[r.cut] -= r.coef
				c.schedule(r.cut)
			}
		}
	}
	s.spendCutTicks(visits >> 2)
}

// backtrackCuts is called before the events from start on are undone.
func (s *Store) backtrackCuts(level Level, start Time) {
	c := s.cuts
	gaps := c.gaps
	for ; c.head > start; c.head-- {
		e := &s.trail[c.head-1]
		list := c.readersOf(e.Var)
		if list == nil {
			continue
		}
		rise := e.Min - e.Old
		for _, r := range list.wholes {
			gaps[r.cut] += r.coef * rise
		}
		for _, r := range list.steps {
			if e.Old < r.at && r.at <= e.Min {
				gaps[r.cut] += r.coef
			}
		}
	}
	for !c.due.empty() {
		c.isDue[c.due.pop()] = false
	}
	for i := len(c.late) - 1; i >= 0 && c.late[i].level > level; i-- {
		c.late[i].level = level
		c.schedule(c.late[i].cut)
	}
	if level == 0 {
		c.late = c.late[:0]
	}
}

// propagateCuts runs the cuts that are due, until one of them pushes.
func (s *Store) propagateCuts() bool {
	c := s.cuts
	s.informCuts()
	for !c.due.empty() && c.head == s.Now() {
		id := c.due.pop()
		c.isDue[id] = false
		if !s.propagateCut(id) {
			return false
		}
	}
	return true
}

func (s *Store) propagateCut(id CutID) bool {
	c, why, bounds := s.cuts, reason(ByCut, id), s.min
	slack := c.gaps[id] + c.cuts[id].reach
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
		s.raise(r.Var.Neg(), -least, why)
	}
	s.spendCutTicks(seen>>2 + 1)
	return true
}

// explainCut lifts the explanation as explainRow does.
func (s *Store) explainCut(dst []Atom, want Atom, id CutID, at Time) []Atom {
	ramps, excess := s.cuts.rampsOf(id), -s.cuts.cuts[id].bound-1
	start, read := len(dst), s.coefs[:0] // the index of the ramp behind each atom
	for i, r := range ramps {
		if r.Var == want.Var.Neg() {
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
	s.spendCutTicks(len(ramps) >> 1)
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
func (s *Store) SetRamps(q *Inequality, ramps []Ramp, bound int64) bool {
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
