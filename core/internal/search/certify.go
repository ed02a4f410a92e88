package search

import (
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/load"
	"example.com/portfolio/core/internal/tracing"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/proof/opb"
	"example.com/portfolio/internal/proof/trace"
)

// named returns the formula's name for an atom in a message, whatever a store makes of it.
func (c codedAtom) named(log *tracing.Log) opb.Atom {
	switch x := engine.Var(c.name >> nameShift); {
	case !c.isValue():
		return log.Atom(engine.AtLeast(x, c.value))
	case c.name&isNotValue != 0:
		return log.Is(x, c.value).Not()
	default:
		return log.Is(x, c.value)
	}
}

// traceMessage records the clause of a message, and returns the function that releases it.
// Sender and receiver thus name it alike, though each may store a shorter one.
func (s *solver) traceMessage(kind trace.Kind, m *exchange.Message) (release func()) {
	var atoms []opb.Atom
	for words := m.Words; len(words) > 0; words = words[2:] {
		atoms = append(atoms, codedAtom{words[0], int64(words[1])}.named(s.log))
	}
	s.log.Clause(kind, atoms)
	return func() { s.log.Clause(trace.ReleaseClause, atoms) }
}

// TraceClaim records a claim about the shared tree, which must follow by propagation.
func TraceClaim(log *tracing.Log, p *load.Program, claim exchange.Claim) {
	var atoms []opb.Atom
	if claim.Least != exchange.Closed {
		atoms = append(atoms, log.Atom(p.Cost.AtLeast(claim.Least)))
	}
	for _, b := range claim.Cube {
		a := codedAtom{b.Name, b.Value}.named(log)
		if !b.Negated {
			a = a.Not()
		}
		atoms = append(atoms, a)
	}
	log.Clause(trace.DeriveClause, atoms)
}
