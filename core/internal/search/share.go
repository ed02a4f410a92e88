package search

import (
	"cmp"
	"slices"

	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/proof/trace"
)

// trade is the state of a solver's exchange with its peers.
type trade struct {
	message      exchange.Message
	atoms        []engine.Atom
	coded        []codedAtom
	facts        []codedAtom // imported, and waiting for a visit to the root
	importing    bool        // so that an imported fact is not sent back
	nextPoll     int64       // in conflicts
	nextRoot     int64       // when facts have waited long enough
	clausesTaken int64
}

// Away from the root an import may undo decisions, so it is done only now and then.
const (
	pollInterval = 128  // conflicts
	rootInterval = 2048 // conflicts
)

// codedAtom is an atom in the program's terms: a signed variable and its lower
// bound, or a value literal of this solver's own, given by its definition.
type codedAtom struct {
	name  uint64 // the variable, above the flags
	value int64
}

const (
	isValue    = 1 << iota // [x = value]
	isNotValue             // [x ≠ value]
	nameShift  = iota
)

func (c codedAtom) isValue() bool { return c.name&(isValue|isNotValue) != 0 }

func (t *trade) init(s *solver) {
	if s.link.Wants(exchange.Quality{Kind: exchange.Bound, Size: 1}) {
		s.store.OnFact = s.exportFact
	}
}

// encode reports false for an atom that means nothing to the peers.
func (s *solver) encode(a engine.Atom) (codedAtom, bool) {
	if a.Var < s.program.End {
		return codedAtom{uint64(a.Var) << nameShift, a.Min}, true
	}
	if s.store.Kind(a.Var) != engine.ValueLiteral {
		return codedAtom{}, false
	}
	x, v := s.store.ValueOf(engine.Lit(a.Var))
	return codedAtom{uint64(x)<<nameShift | isValue<<(a.Var&1), v}, x < s.program.End
}

// decode reports false for a value that the search has decided without naming it.
func (s *solver) decode(c codedAtom) (engine.Atom, bool) {
	x := engine.Var(c.name >> nameShift)
	if !c.isValue() {
		return engine.AtLeast(x, c.value), true
	}
	l, named := s.store.FindEquals(x, c.value)
	if !named {
		if !s.store.Has(x, c.value) || s.store.Fixed(x) {
			return engine.Never, false
		}
		l = s.store.Equals(x, c.value)
	}
	if c.name&isNotValue != 0 {
		l = l.Not()
	}
	return s.store.Atom(l), true
}

func (s *solver) exportFact(a engine.Atom) {
	// The cost's bounds travel as the incumbent and the proven bound.
	if a.Var.Abs() != s.program.Cost.Var.Abs() && !s.trade.importing {
		s.export(exchange.Quality{Kind: exchange.Bound, Size: 1}, a.Not())
	}
}

func (s *solver) exportClause(nogood *engine.Nogood) {
	q := exchange.Quality{Kind: exchange.Clause, Size: len(nogood.Atoms), LBD: nogood.LBD}
	if q.Size > 1 && s.link.Wants(q) {
		s.export(q, nogood.Atoms...)
	}
}

// export sends the clause that forbids the given atoms together.
func (s *solver) export(q exchange.Quality, nogood ...engine.Atom) {
	t := &s.trade
	t.coded = t.coded[:0]
	for _, a := range nogood {
		c, ok := s.encode(a.Not())
		if !ok {
			return
		}
		t.coded = append(t.coded, c)
	}
	slices.SortFunc(t.coded, func(a, b codedAtom) int {
		return cmp.Or(cmp.Compare(a.name, b.name), cmp.Compare(a.value, b.value))
	})
	t.message.Quality, t.message.Words = q, t.message.Words[:0]
	for _, c := range t.coded {
		t.message.Words = append(t.message.Words, c.name, uint64(c.value))
	}
	if q.Kind == exchange.Bound && t.coded[0].isValue() {
		t.message.Words = append(t.message.Words, 1) // a greater value implies nothing
	}
	if s.log != nil && q.Kind == exchange.Clause {
		s.traceMessage(trace.DeriveClause, &t.message)()
	}
	s.link.Export(&t.message)
}

// importFromPeers reports whether it changed the store.
func (s *solver) importFromPeers() bool {
	t, store := &s.trade, s.store
	conflicts := store.Counters.Failures
	t.importing = false
	if store.Level() > 0 && (conflicts < t.nextPoll || s.roams) {
		return false
	}
	// Each import finds the store at a fixpoint, so that a backjump loses nothing.
	for now, level := store.Now(), store.Level(); s.link.Import(&t.message); {
		s.take(&t.message)
		if store.Now() != now || store.Level() != level || store.Infeasible() || t.message.Kind == exchange.Row && s.hooks.rowKeeper != nil {
			return true
		}
	}
	t.nextPoll = conflicts + pollInterval
	if store.Level() > 0 && conflicts < t.nextRoot {
		return false
	}
	t.nextRoot = conflicts + rootInterval
	if bound := s.link.ProvenBound(); s.program.Optimises() && !s.roams && bound > s.program.Cost.At(store.RootMin(s.program.Cost.Var)) {
		s.takeFact(s.program.Cost.AtLeast(bound))
	}
	for _, c := range t.facts {
		a, ok := s.decode(c)
		if !ok {
			s.Backtrack(0) // where every value can be named
			t.importing = true
			a, ok = s.decode(c)
		}
		if ok {
			s.takeFact(a)
		}
	}
	t.facts = t.facts[:0]
	return t.importing
}

func (s *solver) takeFact(a engine.Atom) {
	if a.Min > s.store.RootMin(a.Var) {
		s.store.Counters.UsedBounds++
		s.trade.importing = true
		s.Assert(a)
	}
}

// wanted returns the condition under which this store may use the message that has just come.
// That holds for the solutions that are better than the incumbent, and a roaming store admits others.
func (s *solver) wanted() engine.Atom {
	if incumbent := s.link.Incumbent(); s.roams && incumbent != nil {
		return s.program.Cost.AtMost(incumbent.Cost - 1)
	}
	return engine.Never.Not()
}

func (s *solver) take(m *exchange.Message) {
	t := &s.trade
	s.store.Spend(4 * len(m.Words))
	if m.Kind == exchange.Row {
		if s.hooks.rowKeeper != nil {
			s.hooks.rowKeeper.ImportRow(m, s.wanted())
		}
		return
	}
	if s.roams {
		return // under that condition, clauses and bounds add nothing to what rows gain
	}
	if m.Kind == exchange.Bound {
		t.facts = append(t.facts, codedAtom{m.Words[0], int64(m.Words[1])})
		return
	}
	t.atoms = t.atoms[:0]
	for words := m.Words; len(words) > 0; words = words[2:] {
		a, ok := s.decode(codedAtom{words[0], int64(words[1])})
		if !ok {
			return
		}
		t.atoms = append(t.atoms, a)
	}
	if s.log != nil {
		defer s.traceMessage(trace.ImportClause, m)()
	}
	t.clausesTaken++
	s.store.ImportClause(t.atoms, min(m.LBD+1, m.Size))
}
