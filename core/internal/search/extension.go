package search

import (
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/exchange"
)

// Extension is reasoning beside clause learning. A solver has any number of them. The
// loop calls each, in their order, at the points whose interfaces below it implements.
type Extension interface {
	// Bytes estimates the memory that it holds outside the store.
	Bytes() int64
}

// FixpointHook works before each decision.
type FixpointHook interface {
	// AtFixpoint reports whether the search is to propagate and come back.
	AtFixpoint() bool
}

// Learner has an analysis of its own. A solver has at most one.
type Learner interface {
	// Analyse is given the nogood of the store's conflict, and returns the level to jump to.
	Analyse(n *engine.Nogood) engine.Level
	// Learn is called after the jump. It reports whether the clause is still to be learned.
	Learn() (clauseWanted bool)
}

// ConflictHook hears of each conflict, between its analysis and the jump.
type ConflictHook interface{ NoteConflict() }

// InterruptionHook hears that a long round of propagation has been cut short. It may go back to the root.
type InterruptionHook interface{ NoteInterruption() }

// SolutionHook hears of each solution while the store holds it, before it is submitted.
type SolutionHook interface{ NoteSolution() }

// Brancher advises a free search.
type Brancher interface {
	// Branch returns a decision that comes before those of activity, if it has one.
	Branch() (engine.Atom, bool)
	// Target returns the value that x should take, if it knows one.
	Target(x engine.Var) (int64, bool)
}

// RowKeeper stores rows. A solver has at most one.
type RowKeeper interface {
	// ImportRow takes a peer's row, to hold where the condition does. The store is at a fixpoint.
	ImportRow(m *exchange.Message, condition engine.Atom)
	// IsAuxiliary reports whether x is a variable of the keeper's, which is never decided.
	IsAuxiliary(x engine.Var) bool
	// Shed forgets what it can. The store is at a fixpoint.
	Shed()
}

// Relaxation solves the linear relaxation. A solver has at most one.
type Relaxation interface {
	// RootSolutions counts the optimal solutions at the root so far, so a method can tell a new one.
	RootSolutions() int
	// RootValue returns the value of x, of either sign, in the latest of those, if it
	// has one. The root may have narrowed since.
	RootValue(x engine.Var) (float64, bool)
	// LeastCost returns a lower bound of the cost's variable under the present decisions.
	LeastCost() int64
}

// hooks is the extensions, by the points at which they are called.
type hooks struct {
	all        []Extension
	atFixpoint []FixpointHook
	onConflict []ConflictHook
	onSolution []SolutionHook
	branchers  []Brancher
	learner    Learner
	rowKeeper  RowKeeper
	relaxation Relaxation
}

func newHooks(all []Extension) hooks {
	h := hooks{
		all: all, atFixpoint: those[FixpointHook](all), onConflict: those[ConflictHook](all),
		onSolution: those[SolutionHook](all), branchers: those[Brancher](all), learner: clausesOnly{},
	}
	if found := those[Learner](all); len(found) > 0 {
		h.learner = found[0]
	}
	if found := those[RowKeeper](all); len(found) > 0 {
		h.rowKeeper = found[0]
	}
	if found := those[Relaxation](all); len(found) > 0 {
		h.relaxation = found[0]
	}
	return h
}

func those[Hook any](all []Extension) (found []Hook) {
	for _, e := range all {
		if hook, ok := e.(Hook); ok {
			found = append(found, hook)
		}
	}
	return found
}

// extend reports whether an extension wants the search to propagate and come back.
func (h *hooks) extend() bool {
	for _, hook := range h.atFixpoint {
		if hook.AtFixpoint() {
			return true
		}
	}
	return false
}

func (h *hooks) interrupted() {
	for _, e := range h.all {
		if hook, ok := e.(InterruptionHook); ok {
			hook.NoteInterruption()
		}
	}
}

// clausesOnly is the learner of a solver that has no other.
type clausesOnly struct{}

func (clausesOnly) Analyse(n *engine.Nogood) engine.Level { return n.Backjump }
func (clausesOnly) Learn() bool                           { return true }
