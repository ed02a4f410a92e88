// Package tracing puts what one solver derives into the trace of a proof, in the terms of the formula.
package tracing

import (
	"errors"
	"slices"

	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/proof/opb"
	"example.com/portfolio/internal/proof/trace"
)

// Dictionary relates a formula to the store that it was loaded into.
type Dictionary struct {
	// Variables has the store's variable for each of the formula's, by Var/2.
	Variables []engine.Var
	// Rows and Edges have the formula's constraint for each of the store's.
	Rows, Edges []int32
	// CostPremises add up to the row that the cost is no less than the sum of its terms.
	CostPremises []trace.Premise

	names []name // by the store's Var/2
}

// name is the atom that a Boolean stands for, or has in its Var the name of an integer.
type name struct {
	opb.Atom
	isInteger bool
}

func (d *Dictionary) set(x engine.Var, n name) {
	for int(x>>1) >= len(d.names) {
		d.names = append(d.names, name{})
	}
	d.names[x>>1] = n
}

// NameBoolean says that a Boolean of the store, or its negation, stands for an atom.
func (d *Dictionary) NameBoolean(l engine.Lit, a opb.Atom) {
	if engine.Var(l).IsNeg() {
		a = a.Not()
	}
	d.set(engine.Var(l), name{Atom: a})
}

// NameInteger says that a declared integer of the store is one of the formula.
func (d *Dictionary) NameInteger(x engine.Var, as opb.Var) {
	d.set(x, name{opb.Atom{Var: as}, true})
}

// Log is the tracer of one store.
type Log struct {
	Dictionary
	writer trace.Writer
	store  *engine.Store

	sums    map[int]trace.Ref // by row: the definitions of this store's own variables
	learned []*trace.Step     // by learned row
	atoms   []opb.Atom
}

// New returns a log, and makes it the tracer of the store. Without a store it can name only common variables.
func New(recorder *trace.Recorder, d Dictionary, store *engine.Store) *Log {
	d.names = slices.Clip(d.names)
	l := &Log{Dictionary: d, writer: trace.Writer{Recorder: recorder}, store: store, sums: map[int]trace.Ref{}}
	if store != nil {
		store.Tracer = l
	}
	return l
}

// Of returns the log of a store, or nil if no proof is wanted.
func Of(s *engine.Analysis) *Log {
	l, _ := s.Tracer.(*Log)
	return l
}

var errUnnamed = errors.New("the search has made a variable that a proof cannot define; this is a bug in the solver")

func (l *Log) nameOf(x engine.Var) name {
	if int(x>>1) < len(l.names) && l.names[x>>1] != (name{}) {
		return l.names[x>>1]
	}
	if l.store.Kind(x) == engine.ValueLiteral {
		l.set(x, name{Atom: l.Is(l.store.ValueOf(engine.Lit(x)))})
	} else {
		l.writer.Fail(errUnnamed)
		l.set(x, name{Atom: opb.True})
	}
	return l.names[x>>1]
}

// Is returns the atom x = v, for a declared integer.
func (l *Log) Is(x engine.Var, v int64) opb.Atom { return l.writer.Is(l.nameOf(x).Var, v) }

// Atom returns the formula's name for a.
func (l *Log) Atom(a engine.Atom) opb.Atom {
	switch n, sign := l.nameOf(a.Var), int64(a.Var&1); {
	case n.isInteger:
		return opb.Atom{Var: n.Var ^ opb.Var(sign), Min: a.Min}
	case a.Min+sign <= 0:
		return opb.True
	case a.Min+sign > 1:
		return opb.False
	case sign == 1:
		return n.Not()
	default:
		return n.Atom
	}
}

// Clause records a clause under one of its kinds.
func (l *Log) Clause(kind trace.Kind, atoms []opb.Atom) {
	l.catchUp()
	l.writer.Clause(kind, atoms)
}

func (l *Log) catchUp() {
	if l.store != nil {
		l.store.TraceFacts()
	}
}

func (l *Log) literals(kind trace.Kind, lits []engine.Lit) {
	l.atoms = l.atoms[:0]
	for _, lit := range lits {
		l.atoms = append(l.atoms, l.Atom(l.store.Atom(lit)))
	}
	l.Clause(kind, l.atoms)
}

func (l *Log) nogood(kind trace.Kind, atoms []engine.Atom) {
	l.atoms = l.atoms[:0]
	for _, a := range atoms {
		l.atoms = append(l.atoms, l.Atom(a).Not())
	}
	l.Clause(kind, l.atoms)
}

// Attached records a clause of the store.
func (l *Log) Attached(lits []engine.Lit) { l.literals(trace.DeriveClause, lits) }

// Deleted releases it.
func (l *Log) Deleted(lits []engine.Lit) { l.literals(trace.ReleaseClause, lits) }

// Asserted records a fact.
func (l *Log) Asserted(fact engine.Atom) {
	l.writer.Clause(trace.DeriveClause, []opb.Atom{l.Atom(fact)})
}

// Forbid records that the atoms propagate to a conflict. It is for what a search concludes
// without storing a clause.
func (l *Log) Forbid(atoms ...engine.Atom) { l.nogood(trace.DeriveClause, atoms) }

// Permit says that nothing more will rest on what Forbid was told.
func (l *Log) Permit(atoms ...engine.Atom) { l.nogood(trace.ReleaseClause, atoms) }

// Solution records the solution that the store holds, before anyone hears of it.
func (l *Log) Solution(cost int64) {
	l.writer.Offer(cost, func() []int64 {
		values := make([]int64, len(l.Variables))
		for i, x := range l.Variables {
			values[i] = l.store.Min(x)
		}
		return values
	})
}
