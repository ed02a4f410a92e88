package search

import (
	"math/rand/v2"

	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/load"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/options"
)

// Method steers the search by assumptions. Those are decisions, never facts, so
// all that the solver learns under them holds for its peers too, and only a
// conflict at the root ends the search. A solver has one method.
type Method interface {
	// Step is called at a fixpoint after each backtrack, before any decision. It
	// reports whether it changed the store.
	Step() bool
	// Refuted is called at a fixpoint when the i-th assumption is false, given
	// those before it. The method must change the assumptions, or end the search.
	Refuted(i int)
	// Takes is called when the store holds a solution. It reports whether the method
	// has kept that to itself and moved on; otherwise it is submitted.
	Takes() bool
	// Improved is called when there is a new incumbent. Unless the method roams, the store
	// is at the root with the cost bounded, and has not yet propagated.
	Improved(previous *exchange.Solution, own bool)
	// Exclude is called when a solution of a satisfaction problem has been submitted. It
	// reports whether it has ruled that out, so that the search goes on.
	Exclude() bool
}

// Passive gives a method the answers of one that has no opinion on solutions.
type Passive struct{}

// Takes leaves the solution to be submitted.
func (Passive) Takes() bool { return false }

// Improved does nothing.
func (Passive) Improved(*exchange.Solution, bool) {}

// Exclude lets the first solution end the search.
func (Passive) Exclude() bool { return false }

// Setting is what a method or an extension is given.
type Setting struct {
	Program *load.Program
	Store   *engine.Store
	Options *options.Options
	Link    exchange.Link
	Random  *rand.Rand
	Controls
}

// Controls is how a method moves the search. It does not decide or backtrack in the
// store itself, because the branching heuristics must hear of that.
type Controls interface {
	Cubes

	// Assume goes back to the root, and replaces the assumptions by a copy of atoms.
	Assume(atoms ...engine.Atom)
	// Reassume is Assume, but keeps the levels that the old and the new begin with.
	Reassume(atoms []engine.Atom)
	Assumption(i int) engine.Atom
	AddAssumption(a engine.Atom)
	// ReplaceAssumption needs the store below the level of the i-th assumption.
	ReplaceAssumption(i int, a engine.Atom)
	// DecideAssumption acts on the first assumption that does not hold, and reports
	// whether there was one. The loop does so itself before it branches.
	DecideAssumption() bool
	// Prefer goes back to the root, and sets decisions that follow the assumptions for
	// so many conflicts. Those that have become false are passed over.
	Prefer(atoms []engine.Atom, conflicts int64)
	// Extend lets the extensions work at this fixpoint, as the loop does before it
	// decides. It reports whether the search is to propagate and come back.
	Extend() bool
	// Propose returns the decision of a free search, or false if every variable is fixed.
	Propose() (engine.Atom, bool)
	// DecideTogether is that of the store.
	DecideTogether(atoms []engine.Atom)
	// Backtrack undoes the levels above the given one, and saves their phases.
	Backtrack(level engine.Level)
	// Assert goes back to the root and makes a true there. It must hold in every
	// solution that is still wanted, by this solver and by its peers.
	Assert(a engine.Atom)
	// End ends this solver's search.
	End(outcome exchange.Outcome)

	// Incumbent returns the best solution that the solver has adopted, or nil.
	Incumbent() *exchange.Solution
	// Roam, called as a method is made, keeps the store open to every solution, however
	// bad: the incumbent does not bound it, imports bind only better solutions, and after
	// the first solution the method alone restarts.
	Roam()
	// Follow steers a free search towards a solution.
	Follow(values []int64)
	// BranchAsModel chooses between the model's search and a free one, until the next restart.
	BranchAsModel(yes bool)
	// IsFree reports whether the search may depart from the model's annotation.
	IsFree() bool
	// Relaxation returns the solver's linear relaxation, or nil if it has none.
	Relaxation() Relaxation
}

func (s *solver) End(outcome exchange.Outcome)  { s.outcome = outcome }
func (s *solver) Incumbent() *exchange.Solution { return s.incumbent }
func (s *solver) Roam()                         { s.roams = true }
func (s *solver) Follow(values []int64)         { s.guide = values }
func (s *solver) BranchAsModel(yes bool)        { s.restarts.followsModel = yes }
func (s *solver) Relaxation() Relaxation        { return s.hooks.relaxation }
func (s *solver) IsFree() bool                  { return s.restarts.free }
