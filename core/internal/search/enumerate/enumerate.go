// Package enumerate finds every assignment of the outputs, each once.
package enumerate

import (
	"slices"

	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/search"
	"example.com/portfolio/internal/exchange"
)

const (
	// maxBlocked bounds the clauses that keep the order of a search on hidden variables.
	maxBlocked = 1000
	// mergeWindow is how far back a new assumption looks for one that it makes redundant.
	mergeWindow = 8
)

// enumeration walks depth first over a stack of assumptions about the outputs, and below
// those searches as usual (Gebser and others, "Solution enumeration for projected Boolean
// search problems", 2009). What has been found is excluded by the stack alone, so the next
// solution costs no more than the last, and all that is learned holds for the model itself.
type enumeration struct {
	search.Passive
	search.Setting
	peers exchange.PartLink // or nil

	// pending says, for each assumption, whether its other side is yet to be searched.
	pending []bool
	owns    bool  // a part
	dealt   int64 // the ticks when a part was last taken or given
	blocked int
	// sawNoDecision says that the last attempt to fork came too early.
	sawNoDecision bool
	atoms         []engine.Atom // scratch
}

// New returns the method. Without peers it searches everything itself.
func New(s search.Setting, peers exchange.PartLink) search.Method {
	return &enumeration{Setting: s, peers: peers, owns: peers == nil}
}

func (e *enumeration) Step() bool {
	if !e.owns {
		e.takePart()
		return true
	}
	return e.peers != nil && e.peers.PartWanted() && e.givePart()
}

func (e *enumeration) push(a engine.Atom, pending bool) {
	e.AddAssumption(a)
	e.pending = append(e.pending, pending)
}

func (e *enumeration) truncate(n int) {
	e.Retract(n)
	e.pending = e.pending[:n]
}

func (e *enumeration) Refuted(i int) { e.advance(i) }

// advance moves on from the assumptions up to the i-th, under which nothing is left.
func (e *enumeration) advance(i int) {
	for i >= 0 && !e.pending[i] {
		i--
	}
	if i < 0 {
		e.truncate(0)
		if e.owns = false; e.peers == nil {
			e.End(exchange.Exhausted)
		}
		return
	}
	other := e.Assumption(i).Not()
	e.truncate(i)
	// Or else the stack would hold x ≥ 1, x ≥ 2, … for each value of x.
	for j := i - 1; j >= max(i-mergeWindow, 0) && !e.pending[j]; j-- {
		if a := e.Assumption(j); a.Var == other.Var && a.Min <= other.Min {
			e.splice(j, j+1)
			break
		}
	}
	e.push(other, false)
}

// splice replaces some assumptions by others, whose other sides are not pending.
func (e *enumeration) splice(from, to int, others ...engine.Atom) {
	e.atoms = append(e.atoms[:0], others...)
	for i := to; i < len(e.pending); i++ {
		e.atoms = append(e.atoms, e.Assumption(i))
	}
	e.Retract(from)
	for _, a := range e.atoms {
		e.AddAssumption(a)
	}
	e.pending = slices.Replace(e.pending, from, to, make([]bool, len(others))...)
}

// Exclude assumes what fixed the outputs, and then turns the last of that round.
func (e *enumeration) Exclude() bool {
	store := e.Store
	var fixedAt engine.Time
	for _, x := range e.Program.Outputs {
		fixedAt = max(fixedAt, store.TimeOf(store.Lowest(x)), store.TimeOf(store.Highest(x)))
	}
	assumed, _ := e.AssumedLevel()
	level, last := assumed, store.Analysis().Event(fixedAt).Level
	for level < last && e.concernsOutput(store.Decision(level+1)) {
		level++
	}
	if level < last && e.peers == nil && e.blocked < maxBlocked {
		e.block()
		return true
	}
	for ; assumed < level; assumed++ {
		e.push(store.Decision(assumed+1), true)
	}
	if level < last {
		e.assumeValues(level)
	}
	e.advance(len(e.pending) - 1)
	return true
}

// assumeValues goes back to a level above which a hidden variable was decided, and assumes
// the values that the outputs got there.
func (e *enumeration) assumeValues(level engine.Level) {
	store := e.Store
	for _, x := range e.Program.Outputs {
		for _, a := range [...]engine.Atom{store.Lowest(x), store.Highest(x)} {
			if store.TimeOf(a) >= store.LevelEnd(level) {
				e.push(a, true)
			}
		}
	}
	e.Backtrack(level)
}

// block forbids the values of the outputs by a clause.
func (e *enumeration) block() {
	e.blocked++
	store := e.Store
	e.atoms = e.atoms[:0]
	for _, x := range e.Program.Outputs {
		e.atoms = store.AppendFixed(e.atoms, x)
	}
	clause := make([]engine.Lit, len(e.atoms))
	for i, a := range e.atoms {
		clause[i] = store.Loader().Literal(a.Not())
	}
	store.Loader().AddClause(clause...)
}

func (e *enumeration) concernsOutput(a engine.Atom) bool {
	x := a.Var.Abs()
	_, isOutput := slices.BinarySearch(e.Program.Outputs, x)
	if !isOutput && e.Store.Kind(x) == engine.ValueLiteral {
		x, _ = e.Store.ValueOf(engine.Lit(x))
		_, isOutput = slices.BinarySearch(e.Program.Outputs, x)
	}
	return isOutput
}
