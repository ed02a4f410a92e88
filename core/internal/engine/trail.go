package engine

// Event is one rise of a lower bound.
type Event struct {
	Min, Old int64
	Var      Var
	Reason   Reason
	Level    Level
	previous Time // the variable's event before this one, or ofBoolean
}

// ofBoolean marks the event of a Boolean, which has no earlier one.
const ofBoolean Time = -1

// Atom returns what the event made true.
func (e *Event) Atom() Atom { return Atom{e.Var, e.Min} }

// Conflict is a push that failed because its opposite holds.
type Conflict struct {
	Push   Atom
	Reason Reason
}

type levelStart struct {
	trail               Time
	notes, noted, saved int32
	together            bool // see DecideTogether
}

// Now returns the time of the next event.
func (s *Domains) Now() Time { return Time(len(s.trail)) }

// Level returns the number of decisions in force.
func (s *Domains) Level() Level { return Level(len(s.levels)) }

// Event returns the event at t. The pointer is good until the next push.
func (s *Analysis) Event(t Time) *Event { return &s.trail[t] }

// LevelEnd returns the time just after the last event of a level.
func (s *Domains) LevelEnd(level Level) Time {
	if level >= s.Level() {
		return s.Now()
	}
	return s.levels[level].trail
}

// EventsAbove returns the events that a backtrack to level would undo.
func (s *Store) EventsAbove(level Level) []Event { return s.trail[s.LevelEnd(level):] }

// Conflict returns the push that failed last.
func (s *Analysis) Conflict() Conflict { return s.conflict }

// MinAt returns the lower bound of x just before event t.
func (s *Domains) MinAt(x Var, t Time) int64 {
	if s.slots[x].last < t {
		return s.min[x]
	}
	return s.earlierMin(x, t)
}

// MaxAt returns the upper bound of x just before event t.
func (s *Domains) MaxAt(x Var, t Time) int64 { return -s.MinAt(x.Neg(), t) }

// TrueAt reports whether l was true just before event t.
func (s *Domains) TrueAt(l Lit, t Time) bool { return s.truth[l] > 0 && s.slots[l].last < t }

// TimeOf returns the event that made a true. For a fact of the root that is
// event 0, which has level 0 and no other meaning.
func (s *Domains) TimeOf(a Atom) Time {
	if a.Min <= s.rootMin[a.Var] {
		return atRoot
	}
	t := s.slots[a.Var].last
	if s.trail[t].Old < a.Min {
		return t
	}
	return s.earlierTime(a, t)
}

// LevelOf returns the level at which a true literal became true.
func (s *Domains) LevelOf(l Lit) Level { return s.trail[s.slots[l].last].Level }

// Raise pushes x ≥ v. Like every push it reports false on a conflict, and the
// caller must then return at once. The bound may end up past v, beyond holes.
func (s *Propagation) Raise(x Var, v int64, why Reason) bool {
	return v <= s.min[x] || s.raise(x, v, why)
}

// Lower pushes x ≤ v.
func (s *Propagation) Lower(x Var, v int64, why Reason) bool { return s.Raise(x.Neg(), -v, why) }

// Push makes a true.
func (s *Propagation) Push(a Atom, why Reason) bool { return s.Raise(a.Var, a.Min, why) }

// Assign makes l true.
func (s *Propagation) Assign(l Lit, why Reason) bool {
	switch {
	case s.truth[l] == 0:
		s.assign(l, why)
	case s.truth[l] < 0:
		return s.fail(s.Atom(l), why)
	}
	return true
}

// Fail reports a conflict, which is explained as a push of Never. It returns false.
func (s *Propagation) Fail(why Reason) bool { return s.fail(Never, why) }

func (s *Propagation) fail(push Atom, why Reason) bool {
	s.conflict = Conflict{push, why}
	s.infeasible = s.infeasible || len(s.levels) == 0
	return false
}

func (s *Propagation) raise(x Var, v int64, why Reason) bool {
	switch {
	case v > s.Max(x):
		return s.fail(Atom{x, v}, why)
	case s.IsBool(x):
		s.assign(Lit(x), why)
	default:
		s.raiseInt(x, v, why)
	}
	return true
}

// assign makes an open literal true.
func (s *Propagation) assign(l Lit, why Reason) {
	switch sl := &s.slots[l]; sl.kind() {
	case Boolean:
		s.setBool(l, why)
	case BoundLiteral:
		s.raiseInt(Var(sl.link()), s.min[l], why)
	default:
		s.setBool(l, why)
		s.channelValue(l)
	}
}

func (s *Propagation) setBool(l Lit, why Reason) {
	s.truth[l], s.truth[l^1] = 1, -1
	bound := int64(^l & 1)
	s.min[l] = bound
	s.slots[l].last = s.Now()
	s.fired = append(s.fired, l)
	e := s.nextEvent()
	e.Min, e.Old, e.Var, e.Reason, e.Level, e.previous = bound, bound-1, Var(l), why, s.Level(), ofBoolean
}

// nextEvent extends the trail. Filling the event in place avoids a copy that
// stalls on the narrow stores before it.
func (s *Propagation) nextEvent() *Event {
	n := len(s.trail)
	if n == cap(s.trail) {
		s.trail = withRoom(s.trail, 1)
	}
	s.trail = s.trail[:n+1]
	return &s.trail[n]
}

// raiseInt moves the bound of an integer to a value within its bounds.
func (s *Propagation) raiseInt(x Var, v int64, why Reason) {
	sl := &s.slots[x]
	ladder := &s.ladders[sl.link()]
	for {
		old, t := s.min[x], s.Now()
		e := s.nextEvent()
		e.Min, e.Old, e.Var, e.Reason, e.Level, e.previous = v, old, x, why, s.Level(), sl.last
		s.min[x], sl.last = v, t
		if len(ladder.rungs) == 0 {
			return
		}
		if len(s.levels) == 0 {
			t = atRoot
		}
		var next int64
		if x.IsNeg() {
			next = -s.descend(ladder, x, t)
		} else {
			next = s.climb(ladder, x, old, t)
		}
		if next == v {
			return
		}
		v, why = next, Reason(ByHoles)
	}
}

// Decide opens a level and makes a true. The store is at a fixpoint, and a is open.
func (s *Store) Decide(a Atom) {
	s.openLevel(false)
	s.raise(a.Var, a.Min, Reason(ByDecision))
}

// DecideTogether makes the atoms true on one level, which it opens unless they all
// hold. A conflict on that level could not be analysed, so there must be none: some
// solution that the store admits satisfies them and the decisions before them.
func (s *Store) DecideTogether(atoms []Atom) {
	s.Spend(len(atoms))
	level := s.Level()
	for _, a := range atoms {
		if s.Holds(a) {
			continue
		}
		if s.Level() == level {
			s.openLevel(true)
		}
		if !s.raise(a.Var, a.Min, Reason(ByDecision)) {
			panic(inconsistentDecisions)
		}
	}
}

const inconsistentDecisions = "engine: decisions that were made together have no solution"

func (s *Store) openLevel(together bool) {
	s.levels = append(s.levels, levelStart{s.Now(), int32(len(s.notes)), int32(len(s.noted)), int32(len(s.saved)), together})
}

// Decision returns the decision that opened a level.
func (s *Store) Decision(level Level) Atom { return s.trail[s.levels[level-1].trail].Atom() }

// Backtrack undoes the levels above the given one.
func (s *Store) Backtrack(level Level) {
	if level >= s.Level() {
		return
	}
	start := s.levels[level]
	if Checked {
		s.Analysis().checkPushes(start.trail)
	}
	if s.pool != nil {
		s.backtrackLearnedRows(level, start.trail)
	}
	s.Spend(len(s.trail) - int(start.trail))
	for t := s.Now() - 1; t >= start.trail; t-- {
		e := &s.trail[t]
		x := e.Var
		sl := &s.slots[x]
		s.min[x] = e.Old
		if e.previous == ofBoolean {
			s.truth[x], s.truth[x^1] = 0, 0
			sl.last = atRoot
		} else {
			sl.last = e.previous
			s.stepBack(&s.ladders[sl.link()], x)
		}
		if sl.listeners != 0 && t < s.head {
			s.restoreSlacks(s.listeners.at(int(sl.listeners)).sums, e.Min-e.Old)
		}
	}
	for i := len(s.saved) - 1; i >= int(start.saved); i-- {
		s.cells[s.saved[i].cell] = s.saved[i].value
	}
	s.trail, s.head, s.levels = s.trail[:start.trail], start.trail, s.levels[:level]
	s.notes, s.noted, s.saved = s.notes[:start.notes], s.noted[:start.noted], s.saved[:start.saved]
	s.fired = s.fired[:0]
	s.clearAgenda()
}

// settleRoot forgets the events of the root, which nothing will undo or explain.
func (s *Store) settleRoot() {
	if s.pool != nil {
		s.informLearnedRows()
		s.pool.head = 1
	}
	for i := range s.trail[1:] {
		e := &s.trail[i+1]
		s.rootMin[e.Var], s.slots[e.Var].last = e.Min, atRoot
		if e.Min == s.min[e.Var] {
			s.Analysis().checkImplication(nil, e.Atom())
			if s.OnFact != nil {
				s.OnFact(e.Atom())
			}
		}
	}
	s.trail, s.head, s.traced = s.trail[:1], 1, atRoot
	s.notes, s.noted = s.notes[:0], s.noted[:0]
}

// Cell is an integer that backtracking restores. Propagators keep their state in cells.
type Cell int32

type savedCell struct {
	cell  Cell
	value int64
}

// NewCell adds a cell. Cells made one after another have consecutive numbers.
func (s *Loader) NewCell(value int64) Cell {
	s.cells = append(s.cells, value)
	return Cell(len(s.cells) - 1)
}

// Get returns the value of a cell.
func (s *Domains) Get(c Cell) int64 { return s.cells[c] }

// Set changes a cell until the current level is undone.
func (s *Propagation) Set(c Cell, value int64) {
	if len(s.levels) > 0 && s.cells[c] != value {
		s.saved = append(s.saved, savedCell{c, s.cells[c]})
	}
	s.cells[c] = value
}
