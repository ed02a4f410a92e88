package search

import (
	"math/bits"
	"slices"

	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/exchange"
)

// Cubes is the part of [Controls] for methods that divide the search with their peers.
type Cubes interface {
	// BranchOf reports false for an atom that means nothing to the peers.
	BranchOf(a engine.Atom) (exchange.Branch, bool)
	// AtomsOf goes back to the root, where every value can be named.
	AtomsOf(cube exchange.Cube) []engine.Atom
	// Forbid goes back to the root, learns that no solution which is still wanted has all
	// the atoms, and tells the peers.
	Forbid(nogood []engine.Atom)
	// AssumePath is Assume for a cube in which the search stays for long.
	AssumePath(cube exchange.Cube)
	// AssumedLevel returns the level from which the assumptions hold, if they all do.
	AssumedLevel() (engine.Level, bool)
	// Retract keeps the first n assumptions, and undoes only what rests on the others.
	Retract(n int)
}

func (s *solver) BranchOf(a engine.Atom) (exchange.Branch, bool) {
	c, ok := s.encode(a)
	return exchange.Branch{Condition: exchange.Condition{Name: c.name, Value: c.value}}, ok
}

func (s *solver) AtomsOf(cube exchange.Cube) []engine.Atom {
	s.Backtrack(0)
	atoms := make([]engine.Atom, len(cube))
	for i, b := range cube {
		if atoms[i], _ = s.decode(codedAtom{b.Name, b.Value}); b.Negated {
			atoms[i] = atoms[i].Not()
		}
	}
	return atoms
}

func (s *solver) Forbid(nogood []engine.Atom) {
	const lbd = 2 // so that it is kept
	s.Backtrack(0)
	clause := make([]engine.Atom, len(nogood))
	for i, a := range nogood {
		clause[i] = a.Not()
	}
	s.store.ImportClause(clause, lbd)
	s.exportClause(&engine.Nogood{Atoms: nogood, LBD: lbd})
	s.unsettled = true
}

func (s *solver) AssumePath(cube exchange.Cube) {
	s.Assume(s.AtomsOf(cube)...)
	s.assumptions.arePath = true
}

// discountPath counts the levels of a path as one in the LBD, or a deep leaf would keep and
// share few of its clauses (Audemard, Lagniez and Simon, "Improving Glucose for incremental SAT", 2013).
func (s *solver) discountPath(n *engine.Nogood) {
	if !s.assumptions.arePath {
		return
	}
	top, _ := s.AssumedLevel()
	var levels uint64
	for _, a := range n.Atoms[1:] {
		if level := s.levelOf(a); level <= top {
			levels |= 1 << min(level, 63)
		}
	}
	s.store.Spend(len(n.Atoms) >> 1)
	n.LBD -= max(bits.OnesCount64(levels)-1, 0)
}

func (s *solver) levelOf(a engine.Atom) engine.Level {
	return s.store.Analysis().Event(s.store.TimeOf(a)).Level
}

func (s *solver) AssumedLevel() (level engine.Level, ok bool) {
	s.store.Spend(len(s.assumptions.atoms))
	// The latest first: the events of one variable are walked back in time.
	for _, a := range slices.Backward(s.assumptions.atoms) {
		if !s.store.Holds(a) {
			return 0, false
		}
		level = max(level, s.levelOf(a))
	}
	return level, true
}

func (s *solver) Retract(n int) {
	all := &s.assumptions
	// Assumptions are decided in order, so none after the n-th is unless that holds.
	if n < len(all.atoms) && s.store.Holds(all.atoms[n]) {
		s.Backtrack(max(s.levelOf(all.atoms[n])-1, 0))
	}
	all.atoms = all.atoms[:n]
	s.store.Set(all.next, min(s.store.Get(all.next), int64(n)))
	s.unsettled = true
}
