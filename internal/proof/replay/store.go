package replay

import (
	"cmp"
	"math/bits"
	"slices"

	"example.com/portfolio/internal/proof/opb"
	"example.com/portfolio/internal/proof/veripb"
)

// tier orders propagation, so that a lemma rests on what the proof needs anyway.
type tier uint8

const (
	channels tier = iota // what ties a variable to its literals, and the negations of rows
	needed
	spare
	tiers
)

// constraint is what clauses and rows have in common.
type constraint struct {
	ref  veripb.Ref
	tier tier
	// stamp changes whenever it is attached or detached, which makes its entries in all lists stale.
	stamp int32
	// A recorded one is held so many times by the workers, and has a ref only while it is needed.
	holds    int32
	recorded bool
	// pinned says that it is the reason of a fact of the root.
	pinned bool
}

// clause has its two watched atoms first.
type clause struct {
	constraint
	atoms []opb.Atom
}

type row struct {
	constraint
	opb.Row       // by falling reach
	slack   int64 // exact for the events before the head of its tier
	reach   int64 // of the widest ramp
	due     bool
}

// watch is visited when its variable reaches at.
type watch struct {
	at, blockerMin int64
	clause         *clause
	blocker        opb.Var
	stamp          int32
}

// reader is one ramp of a row.
type reader struct {
	coef, at int64
	row      *row
	stamp    int32
	isStep   bool
}

// listeners are those of one signed variable in one tier.
type listeners struct {
	buckets [][]watch // each has the watches of 2^shift bounds
	readers []reader
}

type variable struct {
	declared int64 // lower bound
	last     time
	shift    uint8
	tiers    *[tiers]listeners
}

// time is a position on the trail; 0 stands for the declared bounds.
type time int32

// event is one rise of a lower bound: an assumption, or the push of a clause or a row.
type event struct {
	opb.Atom
	old      int64
	previous time
	// A row has pushed by its ramp of this index, under the bounds before since.
	since  time
	ramp   int32
	seen   bool
	clause *clause
	row    *row
	// lemma is the name of a fact of the root that the proof needs, or 0.
	lemma int64
}

// store propagates clauses and rows on bounds. It does what the engine does, but can take
// constraints and facts of the root back again, and it shares no fault with it.
type store struct {
	opb.Variables
	min      []int64
	vars     []variable
	trail    []event
	heads    [tiers]time
	queues   [tiers][]*row
	conflict conflict

	attached, stale int // entries in the lists
}

// conflict is a violated clause or row or, if neither, two bounds of which the last event is one.
type conflict struct {
	clause *clause
	row    *row
}

func newStore(vs opb.Variables) store {
	const bucketBits = 7
	s := store{Variables: vs, min: make([]int64, 2*len(vs)), vars: make([]variable, 2*len(vs)), trail: make([]event, 1)}
	s.heads = [tiers]time{1, 1, 1}
	for x := range opb.Var(len(s.min)) {
		whole := vs.Whole(x)
		s.min[x] = whole.Low
		s.vars[x] = variable{declared: whole.Low, shift: uint8(max(bits.Len64(uint64(whole.Width()))-bucketBits, 0))}
	}
	return s
}

func (s *store) now() time { return time(len(s.trail)) }

func (s *store) holds(a opb.Atom) bool { return s.min[a.Var] >= a.Min }

func (s *store) isOpen(a opb.Atom) bool { return !s.holds(a) && !s.holds(a.Not()) }

// lastBefore returns the latest event of x before t.
func (s *store) lastBefore(x opb.Var, t time) time {
	last := s.vars[x].last
	for last >= t {
		last = s.trail[last].previous
	}
	return last
}

// minAfter returns the bound of x that its event t gave.
func (s *store) minAfter(x opb.Var, t time) int64 {
	if t == 0 {
		return s.vars[x].declared
	}
	return s.trail[t].Min
}

// timeOf returns the event that made a true.
func (s *store) timeOf(a opb.Atom) time {
	t := s.vars[a.Var].last
	for t != 0 && s.trail[t].old >= a.Min {
		t = s.trail[t].previous
	}
	return t
}

func height(r opb.Ramp, least int64) int64 {
	switch {
	case !r.IsStep():
		return least - r.Low
	case least >= r.High:
		return 1
	}
	return 0
}

func (s *store) heightBefore(r opb.Ramp, t time) int64 {
	if s.vars[r.Var].last < t {
		return height(r, s.min[r.Var])
	}
	return height(r, s.minAfter(r.Var, s.lastBefore(r.Var, t)))
}

func (s *store) push(a opb.Atom, by *clause) {
	v := &s.vars[a.Var]
	s.trail = append(s.trail, event{Atom: a, old: s.min[a.Var], previous: v.last, clause: by})
	s.min[a.Var], v.last = a.Min, s.now()-1
}

func (s *store) listenersOf(x opb.Var, t tier) *listeners {
	v := &s.vars[x]
	if v.tiers == nil {
		v.tiers = new([tiers]listeners)
	}
	return &v.tiers[t]
}

func (v *variable) bucketOf(bound int64) int { return int((bound - v.declared - 1) >> v.shift) }

func (s *store) watch(c *clause, a, blocker opb.Atom) {
	falsity := a.Not()
	l, i := s.listenersOf(falsity.Var, c.tier), s.vars[falsity.Var].bucketOf(falsity.Min)
	if i >= len(l.buckets) {
		l.buckets = append(l.buckets, make([][]watch, i+1-len(l.buckets))...)
	}
	l.buckets[i] = append(l.buckets[i], watch{falsity.Min, blocker.Min, c, blocker.Var, c.stamp})
}

// attachClause watches the two atoms that are false last. The declared bounds decide none of them.
func (s *store) attachClause(c *clause) {
	if c.stamp++; len(c.atoms) < 2 {
		return
	}
	for i := range 2 {
		var latest time = -1
		for j := i; j < len(c.atoms) && latest < s.now(); j++ {
			since := s.now()
			if s.holds(c.atoms[j].Not()) {
				since = s.timeOf(c.atoms[j].Not())
			}
			if since > latest {
				latest, c.atoms[i], c.atoms[j] = since, c.atoms[j], c.atoms[i]
			}
		}
	}
	s.watch(c, c.atoms[0], c.atoms[1])
	s.watch(c, c.atoms[1], c.atoms[0])
	s.attached += 2
}

// fire makes the push of a clause that has just been attached, and reports false if it is violated.
func (s *store) fire(c *clause) bool {
	switch {
	case len(c.atoms) == 0 || s.holds(c.atoms[0].Not()):
		s.conflict = conflict{clause: c}
		return false
	case !s.holds(c.atoms[0]) && (len(c.atoms) == 1 || s.holds(c.atoms[1].Not())):
		s.push(c.atoms[0], c)
	}
	return true
}

func newRow(r opb.Row, c constraint) *row {
	r.Ramps = slices.Clone(r.Ramps)
	slices.SortStableFunc(r.Ramps, func(p, q opb.Ramp) int { return cmp.Compare(q.Coef*q.Width(), p.Coef*p.Width()) })
	made := &row{constraint: c, Row: r}
	if len(r.Ramps) > 0 {
		made.reach = r.Ramps[0].Coef * r.Ramps[0].Width()
	}
	return made
}

func (s *store) attachRow(r *row) {
	r.stamp++
	r.slack = r.Bound
	for _, ramp := range r.Ramps {
		r.slack -= ramp.Coef * s.heightBefore(ramp, s.heads[r.tier])
		l := s.listenersOf(ramp.Var, r.tier)
		l.readers = append(l.readers, reader{ramp.Coef, ramp.High, r, r.stamp, ramp.IsStep()})
	}
	s.attached += len(r.Ramps)
}

func (s *store) schedule(r *row) {
	if !r.due {
		r.due, s.queues[r.tier] = true, append(s.queues[r.tier], r)
	}
}

// detach leaves the given number of entries to be dropped when they are met.
func (s *store) detach(c *constraint, entries int) {
	c.stamp++
	s.attached, s.stale = s.attached-entries, s.stale+entries
}

// sweepIfDue drops the stale entries once they are the most, so that memory stays bounded.
func (s *store) sweepIfDue() {
	if s.stale < s.attached+len(s.vars)+1<<12 {
		return
	}
	s.stale = 0
	for _, v := range s.vars {
		for t := 0; v.tiers != nil && t < len(v.tiers); t++ {
			l := &v.tiers[t]
			l.readers = slices.DeleteFunc(l.readers, func(r reader) bool { return r.stamp != r.row.stamp })
			for i, bucket := range l.buckets {
				l.buckets[i] = slices.DeleteFunc(bucket, func(w watch) bool { return w.stamp != w.clause.stamp })
			}
		}
	}
}

// state is a point to which the store can go back.
type state struct {
	now   time
	heads [tiers]time
}

func (s *store) save() state { return state{s.now(), s.heads} }

func (s *store) restore(to state) {
	for t := range tiers {
		for _, r := range s.queues[t] {
			r.due = false
		}
		for s.queues[t] = s.queues[t][:0]; s.heads[t] > to.heads[t]; {
			s.heads[t]--
			e := &s.trail[s.heads[t]]
			if l := s.vars[e.Var].tiers; l != nil {
				for i := range l[t].readers {
					if r := &l[t].readers[i]; r.stamp == r.row.stamp {
						r.row.slack += r.rise(e)
					}
				}
			}
		}
	}
	for t := s.now() - 1; t >= to.now; t-- {
		e := &s.trail[t]
		s.min[e.Var], s.vars[e.Var].last = e.old, e.previous
	}
	s.trail = s.trail[:to.now]
}

func (r *reader) rise(e *event) int64 {
	switch {
	case !r.isStep:
		return r.coef * (e.Min - e.old)
	case e.old < r.at && r.at <= e.Min:
		return r.coef
	}
	return 0
}
