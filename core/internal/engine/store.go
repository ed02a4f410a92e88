package engine

import (
	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/stats"
)

// Store is the state of one search. It is used by one goroutine at a time.
type Store struct {
	Counters stats.Counters
	// TightRows asks linear explanations for rows stronger than those of the LLG paper.
	TightRows bool

	// By signed variable or literal.
	truth   []int8  // of literals: 1, −1, or 0 while open
	min     []int64 // of variables; for a bound literal, the bound that it states
	rootMin []int64
	slots   []slot
	watches [][]watch // the clauses to visit when the literal becomes true

	values    []int64 // by Var/2: the v of a value literal [x = v]
	ladders   []ladder
	listeners []listeners
	spare     []Lit // numbers of reclaimed bound literals

	trail  []Event
	levels []levelStart
	head   Time  // the first event that listeners have not heard of
	fired  []Lit // literals that became true, and whose watches are still to visit
	notes  []note
	noted  []Atom
	cells  []int64
	saved  []savedCell

	conflict   Conflict
	infeasible bool

	clauses
	rowStore
	edges []edge
	cuts  *cutStore // nil until a row is learned
	agenda
	analysis
	cycle cycleFinder

	// OnFact, if set, hears of each bound that comes to hold at the root.
	OnFact  func(Atom)
	witness *Witness
}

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
	link      int32 // an integer's ladder, or the variable that a literal speaks of
	kind      Kind
	pinned    bool // a bound literal that is never reclaimed
}

// New returns a store that holds only the constants.
func New() *Store {
	s := &Store{trail: make([]Event, 1), head: 1, listeners: make([]listeners, 1)}
	s.running = noPropagator
	s.arena = make([]Lit, firstClause)
	s.Assign(s.NewBool(), Given)
	s.Propagate()
	return s
}

// Reserve makes room for n more variables or literals.
func (s *Store) Reserve(n int) {
	s.truth, s.min, s.rootMin = withRoom(s.truth, 2*n), withRoom(s.min, 2*n), withRoom(s.rootMin, 2*n)
	s.slots, s.watches, s.values = withRoom(s.slots, 2*n), withRoom(s.watches, 2*n), withRoom(s.values, n)
}

// withRoom is slices.Grow, except that it doubles a large slice too, and does not
// write to the new room: pages that are never used then cost nothing.
func withRoom[T any](items []T, n int) []T {
	if len(items)+n <= cap(items) {
		return items
	}
	return append(make([]T, 0, len(items)+max(n, len(items))), items...)
}

func (s *Store) newPair(kind Kind, link int32, lo, hi int64) Var {
	if len(s.min) == cap(s.min) {
		s.Reserve(len(s.min)/2 + 16)
	}
	s.truth = append(s.truth, 0, 0)
	s.min = append(s.min, lo, -hi)
	s.rootMin = append(s.rootMin, lo, -hi)
	s.slots = append(s.slots, slot{kind: kind, link: link}, slot{kind: kind, link: link})
	s.watches = append(s.watches, nil, nil)
	s.values = append(s.values, 0)
	return Var(len(s.min) - 2)
}

// NewBool adds a Boolean variable, at any level, and returns its literal.
func (s *Store) NewBool() Lit { return Lit(s.newPair(Boolean, 0, 0, 1)) }

// NewInt adds a variable, at any level. Its domain is not empty and lies within
// ±MaxValue. With the domain 0..1 it is a Boolean.
func (s *Store) NewInt(domain model.Set) Var {
	if domain.Min() == 0 && domain.Max() == 1 {
		return Var(s.NewBool())
	}
	s.ladders = append(s.ladders, newLadder(domain))
	return s.newPair(Integer, int32(len(s.ladders)-1), domain.Min(), domain.Max())
}

// End returns the first number that is not yet a variable or a literal.
func (s *Store) End() Var { return Var(len(s.min)) }

// Kind returns what the number of a variable or a literal stands for.
func (s *Store) Kind(x Var) Kind { return s.slots[x].kind }

// IsBool reports whether x is a signed Boolean, so that Lit(x) is its literal.
func (s *Store) IsBool(x Var) bool { return s.slots[x].kind <= ValueLiteral }

// Min returns the lower bound of x.
func (s *Store) Min(x Var) int64 { return s.min[x] }

// Max returns the upper bound of x.
func (s *Store) Max(x Var) int64 { return -s.min[x^1] }

// Fixed reports whether x has one value left.
func (s *Store) Fixed(x Var) bool { return s.min[x] == -s.min[x^1] }

// RootMin returns the lower bound of x at the latest fixpoint of the root.
func (s *Store) RootMin(x Var) int64 { return s.rootMin[x] }

// RootMax returns the upper bound of x at the latest fixpoint of the root.
func (s *Store) RootMax(x Var) int64 { return -s.rootMin[x^1] }

// Holds reports whether a is true now.
func (s *Store) Holds(a Atom) bool { return s.min[a.Var] >= a.Min }

// Lowest returns the atom that states the lower bound of x.
func (s *Store) Lowest(x Var) Atom { return Atom{x, s.min[x]} }

// Highest returns the atom that states the upper bound of x.
func (s *Store) Highest(x Var) Atom { return s.Lowest(x.Neg()) }

// IsTrue reports whether l is true now.
func (s *Store) IsTrue(l Lit) bool { return s.truth[l] > 0 }

// IsFalse reports whether l is false now.
func (s *Store) IsFalse(l Lit) bool { return s.truth[l] < 0 }

// IsOpen reports whether l is neither true nor false.
func (s *Store) IsOpen(l Lit) bool { return s.truth[l] == 0 }

// Atom returns what l states.
func (s *Store) Atom(l Lit) Atom {
	if sl := &s.slots[l]; sl.kind == BoundLiteral {
		return Atom{Var(sl.link), s.min[l]}
	}
	return boolAtom(l)
}

func boolAtom(l Lit) Atom { return Atom{Var(l), int64(^l & 1)} }

// Infeasible reports whether the root has failed. Nothing undoes that.
func (s *Store) Infeasible() bool { return s.infeasible }

// Spend counts work: about one tick for each element that a loop visits.
func (s *Store) Spend(ticks int) { s.Counters.Ticks += int64(ticks) }
