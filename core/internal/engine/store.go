package engine

import "example.com/portfolio/internal/model"

// Kind says what a number stands for.
type Kind uint8

// The kinds.
const (
	Boolean      Kind = iota
	ValueLiteral      // a Boolean that equals [x = v]
	BoundLiteral      // a name for x ≥ v; not a variable
	Integer
	Unused
)

type slot struct {
	last      Time  // the latest event of a variable; the event that made a bound literal true
	mark      Time  // the event that stands for the variable in the current analysis
	listeners int32 // index in Store.listeners, or 0
	role
}

// role is, from the lowest bit up: a kind; whether a bound literal is pinned, and so never
// reclaimed; and a link to an integer's ladder, or to the variable that a literal speaks of.
type role uint32

const (
	kindMask  role = 7
	pinned    role = 8
	linkShift      = 4
)

func newRole(kind Kind, link int32) role { return role(link)<<linkShift | role(kind) }

func (r role) kind() Kind     { return Kind(r & kindMask) }
func (r role) link() int32    { return int32(r >> linkShift) }
func (r role) isPinned() bool { return r&pinned != 0 }

// New returns a store that holds only the constants.
func New() *Store {
	s := &Store{head: 1}
	s.listeners.add(listeners{})
	s.ladders = []ladder{noLadder: {}}
	s.trail, s.running, s.capacity = make([]Event, 1), noPropagator, maxSources
	s.arena = make([]Lit, firstClause)
	s.Assign(s.Loader().NewBool(), Given)
	s.Propagate()
	return s
}

// Reserve makes room for n more variables or literals.
func (s *Loader) Reserve(n int) { s.reserve(n) }

func (s *Propagation) reserve(n int) {
	s.truth, s.min, s.rootMin = withRoom(s.truth, 2*n), withRoom(s.min, 2*n), withRoom(s.rootMin, 2*n)
	s.slots, s.watches.lists = withRoom(s.slots, 2*n), withRoom(s.watches.lists, 2*n)
}

// withRoom is slices.Grow, except that it doubles a large slice too, and does not
// write to the new room: pages that are never used then cost nothing.
func withRoom[T any](items []T, n int) []T {
	if len(items)+n <= cap(items) {
		return items
	}
	return append(make([]T, 0, len(items)+max(n, len(items))), items...)
}

func (s *Propagation) newPair(kind Kind, link int32, lo, hi int64) Var {
	s.mustFit(len(s.min)+2, "signed variables and literals")
	if len(s.min) == cap(s.min) {
		s.reserve(len(s.min)/2 + 16)
	}
	s.truth = append(s.truth, 0, 0)
	s.min = append(s.min, lo, -hi)
	s.rootMin = append(s.rootMin, lo, -hi)
	s.slots = append(s.slots, slot{role: newRole(kind, link)}, slot{role: newRole(kind, link)})
	s.watches.lists = append(s.watches.lists, watchList{}, watchList{})
	s.values.add(0)
	return Var(len(s.min) - 2)
}

// NewBool adds a Boolean variable, at any level, and returns its literal.
func (s *Loader) NewBool() Lit { return Lit(s.newPair(Boolean, 0, 0, 1)) }

// NewInt adds a variable, at any level. Its domain is not empty and lies within
// ±MaxValue. With the domain 0..1 it is a Boolean.
func (s *Loader) NewInt(domain model.Set) Var {
	if domain.Min() == 0 && domain.Max() == 1 {
		return Var(s.NewBool())
	}
	x := s.newPair(Integer, noLadder, domain.Min(), domain.Max())
	if len(domain) > 1 {
		*s.ownLadder(x) = newLadder(domain)
	}
	return x
}

// End returns the first number that is not yet a variable or a literal.
func (s *Domains) End() Var { return Var(len(s.min)) }

// Kind returns what the number of a variable or a literal stands for.
func (s *Domains) Kind(x Var) Kind { return s.slots[x].kind() }

// IsBool reports whether x is a signed Boolean, so that Lit(x) is its literal.
func (s *Domains) IsBool(x Var) bool { return s.slots[x].kind() <= ValueLiteral }

// Min returns the lower bound of x.
func (s *Domains) Min(x Var) int64 { return s.min[x] }

// Max returns the upper bound of x.
func (s *Domains) Max(x Var) int64 { return -s.min[x^1] }

// Fixed reports whether x has one value left.
func (s *Domains) Fixed(x Var) bool { return s.min[x] == -s.min[x^1] }

// RootMin returns the lower bound of x at the latest fixpoint of the root.
func (s *Domains) RootMin(x Var) int64 { return s.rootMin[x] }

// RootMax returns the upper bound of x at the latest fixpoint of the root.
func (s *Domains) RootMax(x Var) int64 { return -s.rootMin[x^1] }

// Holds reports whether a is true now.
func (s *Domains) Holds(a Atom) bool { return s.min[a.Var] >= a.Min }

// Lowest returns the atom that states the lower bound of x.
func (s *Domains) Lowest(x Var) Atom { return Atom{x, s.min[x]} }

// Highest returns the atom that states the upper bound of x.
func (s *Domains) Highest(x Var) Atom { return s.Lowest(x.Neg()) }

// IsTrue reports whether l is true now.
func (s *Domains) IsTrue(l Lit) bool { return s.truth[l] > 0 }

// IsFalse reports whether l is false now.
func (s *Domains) IsFalse(l Lit) bool { return s.truth[l] < 0 }

// IsOpen reports whether l is neither true nor false.
func (s *Domains) IsOpen(l Lit) bool { return s.truth[l] == 0 }

// Atom returns what l states.
func (s *Domains) Atom(l Lit) Atom {
	if sl := &s.slots[l]; sl.kind() == BoundLiteral {
		return Atom{Var(sl.link()), s.min[l]}
	}
	return boolAtom(l)
}

func boolAtom(l Lit) Atom { return Atom{Var(l), int64(^l & 1)} }

// Infeasible reports whether the root has failed. Nothing undoes that.
func (s *Propagation) Infeasible() bool { return s.infeasible }

// Spend counts work: about one tick for each element that a loop visits.
func (s *Domains) Spend(ticks int) { s.Counters.Ticks += int64(ticks) }
