package engine

import "slices"

// Propagator enforces one constraint. Once all its variables are fixed, it must
// fail unless they satisfy the constraint. State that backtracking must restore
// lives in the store's cells.
type Propagator interface {
	// Propagate pushes, and reports false as soon as a push does.
	Propagate(s *Propagation) bool
	// Fork returns the propagator for a copy of the store. It shares what never
	// changes; one that has no buffers returns itself.
	Fork() Propagator
}

// Explainer is a propagator that gives Lazy reasons.
type Explainer interface {
	// Explain appends atoms that held just before event at, and that imply want.
	// want is the push or something weaker on the same variable; for Fail it is Never.
	Explain(s *Domains, dst []Atom, want Atom, hint Hint, at Time) []Atom
}

// LinearExplainer is a propagator that can explain a push by an inequality.
type LinearExplainer interface {
	// ExplainLinear fills the empty dst with an inequality that the constraint
	// implies, or reports false. Under the bounds just before event at, it should
	// make the push: by a term on push.Var.Neg(), or by a condition or indicator with
	// push.Not(). For Fail, push is Never and it should be violated.
	ExplainLinear(s *Domains, dst *Inequality, push Atom, hint Hint, at Time) bool
}

// PropagatorID is the index of a propagator.
type PropagatorID int32

const noPropagator PropagatorID = -1

// Priority orders the propagators that are due. All come after clauses and rows.
type Priority uint8

// The priorities.
const (
	Cheap  Priority = iota // constant time, or in step with what changed
	Medium                 // about linear
	Costly
	priorities
)

// Tag tells a propagator which of its subscriptions fired. It is not negative.
type Tag int32

type propagatorState struct {
	Propagator
	changes  []Tag
	priority Priority
	due      bool
}

// listeners is who hears of the events of one signed variable.
type listeners struct {
	arcs  []arc
	sums  []summand
	wakes []wake
}

type wake struct {
	target int32
	how    Tag // a propagator's tag, or one of the constants below
}

const (
	wakePropagator Tag = -1 - iota
	wakeIfFixed
	wakeRow
	wakeEdge
)

// agenda is the propagators, and those of them that are due.
type agenda struct {
	propagators []propagatorState
	queues      [priorities]fifo[PropagatorID]
	running     PropagatorID
}

// Post adds a propagator, which runs at the next Propagate.
func (s *Loader) Post(p Propagator, priority Priority) PropagatorID {
	id := PropagatorID(len(s.propagators))
	s.propagators = append(s.propagators, propagatorState{Propagator: p, priority: priority})
	s.schedule(id)
	return id
}

// NumPropagators returns the number of propagators.
func (s *Analysis) NumPropagators() int { return len(s.propagators) }

// WakeOnMin runs a propagator when the lower bound of x rises.
func (s *Loader) WakeOnMin(id PropagatorID, x Var) { s.subscribe(id, x, wakePropagator) }

// WakeOnBounds runs a propagator when either bound of x moves.
func (s *Loader) WakeOnBounds(id PropagatorID, x Var) {
	s.WakeOnMin(id, x)
	s.WakeOnMin(id, x.Neg())
}

// WakeOnFixed runs a propagator when x becomes fixed.
func (s *Loader) WakeOnFixed(id PropagatorID, x Var) {
	s.subscribe(id, x, wakeIfFixed)
	s.subscribe(id, x.Neg(), wakeIfFixed)
}

// WakeOnTrue runs a propagator when l becomes true; if l is a bound literal,
// whenever that bound moves.
func (s *Loader) WakeOnTrue(id PropagatorID, l Lit) { s.WakeOnMin(id, s.Atom(l).Var) }

// Track is WakeOnMin that also adds tag to the propagator's Changes. For a
// Boolean literal l, track Var(l).
func (s *Loader) Track(id PropagatorID, x Var, tag Tag) { s.subscribe(id, x, tag) }

// Changes returns a tag for each tracked event since the running propagator last
// ran, in order. Backtracking empties the list. The first run may miss events
// from before the subscription, and so must look at everything.
func (s *Propagation) Changes() []Tag { return s.propagators[s.running].changes }

func (s *Loader) subscribe(id PropagatorID, x Var, how Tag) {
	if s.baseMin(x) < -s.baseMin(x.Neg()) {
		l := s.listenersOf(x)
		l.wakes = append(l.wakes, wake{int32(id), how})
	}
}

func (s *Loader) listenersOf(x Var) *listeners {
	sl := &s.slots[x]
	if i := int(sl.listeners); i == 0 || s.listeners.isShared(i) {
		// Clipped, a list is copied by the first append to it.
		l := s.listeners.at(i)
		sl.listeners = int32(s.listeners.len())
		s.listeners.add(listeners{slices.Clip(l.arcs), slices.Clip(l.sums), slices.Clip(l.wakes)})
	}
	return s.listeners.at(int(sl.listeners))
}

// schedule makes a propagator due, until it runs or the store backtracks.
func (s *Propagation) schedule(id PropagatorID) {
	if p := &s.propagators[id]; !p.due {
		p.due = true
		s.queues[p.priority].push(id)
	}
}

func (s *Store) clearAgenda() {
	for !s.due.empty() {
		s.states[s.due.pop()].due = false
	}
	for i := range s.queues {
		for q := &s.queues[i]; !q.empty(); {
			p := &s.propagators[q.pop()]
			p.due, p.changes = false, p.changes[:0]
		}
	}
}

// fifo is a queue that reuses its storage.
type fifo[T any] struct {
	items []T
	head  int
}

func (q *fifo[T]) empty() bool { return q.head == len(q.items) }

func (q *fifo[T]) push(item T) {
	if len(q.items) == cap(q.items) && q.head > len(q.items)/2 {
		q.items, q.head = q.items[:copy(q.items, q.items[q.head:])], 0
	}
	q.items = append(q.items, item)
}

func (q *fifo[T]) pop() T {
	item := q.items[q.head]
	if q.head++; q.empty() {
		q.items, q.head = q.items[:0], 0
	}
	return item
}
