package engine

import "example.com/portfolio/internal/stats"

// Domains is the view that reads: the bounds and values of the variables, now
// and at earlier times. It is all that an explanation or a relaxation needs.
type Domains struct {
	Counters stats.Counters
	// TightRows asks linear explanations for rows stronger than those of the LLG paper.
	TightRows bool

	// By signed variable or literal.
	truth   []int8  // of literals: 1, −1, or 0 while open
	min     []int64 // of variables; for a bound literal, the bound that it states
	rootMin []int64
	slots   []slot

	values   layered[int64] // by Var/2: the v of a value literal [x = v]
	ladders  []ladder
	borrowed []bool // by ladder: its rungs are another store's
	trail    []Event
	levels   []levelStart
	cells    []int64
	fingers  fingers
}

// Propagation is the view of a running propagator. To Domains it adds pushes,
// their reasons, and writes to cells.
type Propagation struct {
	Domains

	watches watchLists
	fired   []Lit // literals that became true, and whose watches are still to visit
	notes   []note
	noted   []Atom
	saved   []savedCell
	agenda

	// TurnEnd is the ticks at which the search will pause. Work that can be cut anywhere stops there.
	TurnEnd int64

	conflict   Conflict
	infeasible bool
	capacity   int // maxSources, but less in tests
}

// Store is the state of one search, and the view of the search itself: it decides,
// propagates, analyses, learns and backtracks. One goroutine uses it at a time.
type Store struct {
	Propagation

	listeners layered[listeners]
	head      Time  // the first event that listeners have not heard of
	spare     []Lit // numbers of reclaimed bound literals

	clauses
	rowStore
	edges layered[edge]
	pool  *learnedRows // nil until a row is learned
	resolution
	cycle cycleFinder

	// OnFact, if set, hears of each bound that comes to hold at the root.
	OnFact  func(Atom)
	witness *Witness

	// Tracer is set while a proof is being made. It has heard of the events of the root up to traced.
	Tracer Tracer
	traced Time
}

// Loader is the view that adds to a model: variables, literals, clauses, rows and
// propagators. Like Analysis, it has the methods of Propagation but not those of
// Store, and converting to it costs nothing.
type Loader Store

// Analysis is the view of the linear analysis and the relaxation: events and their
// explanations, the model as inequalities, learned rows, and the witness.
type Analysis Store

// Loader returns the view that adds to the model.
func (s *Store) Loader() *Loader { return (*Loader)(s) }

// Analysis returns the view that explains, and that learns rows.
func (s *Store) Analysis() *Analysis { return (*Analysis)(s) }

func (s *Loader) store() *Store { return (*Store)(s) }

func (s *Analysis) store() *Store { return (*Store)(s) }
