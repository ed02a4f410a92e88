// Package veripb writes proofs in the kernel rules of VeriPB 3.0, which number each constraint
// by its position. A proof is found backwards, before those numbers are known, so each of its
// lemmas is first a [Script] that names constraints by a [Ref].
package veripb

import (
	"example.com/portfolio/internal/proof/opb"
	"example.com/portfolio/internal/proof/trace"
)

// Ref names a constraint of the proof. The zero value is 0 ≥ 0.
type Ref struct {
	kind  refKind
	index int64
	value int64
}

type refKind int64

const (
	trivial refKind = iota
	negation
	inFormula
	lemma
	local
	definition
	valueClause
	axiom
)

var (
	// Negation is the negation of the clause that is being derived.
	Negation = Ref{kind: negation}
	// Improvement says that the cost is less than that of the best solution.
	Improvement = Lemma(0)
)

// InFormula names one of the formula's Constraints.
func InFormula(i int) Ref { return Ref{inFormula, int64(i), 0} }

// Lemma names a constraint that later scripts may use. The numbers start at 1.
func Lemma(n int64) Ref { return Ref{lemma, n, 0} }

// Local names a constraint within a script's subproof.
func Local(n int) Ref { return Ref{local, int64(n), 0} }

// Definition names the constraint that an integer has the bound a, if that atom holds.
func Definition(a opb.Atom) Ref { return Ref{definition, int64(a.Var), a.Min} }

// Axiom names the constraint that the truth of an atom is not negative.
func Axiom(a opb.Atom) Ref { return Ref{axiom, int64(a.Var), a.Min} }

// ValueClause names one of the ValueClauses of a literal that the formula does not have.
func ValueClause(e opb.Var, i int) Ref { return Ref{valueClause, int64(e), int64(i)} }

// WideUnit is what a negative Weight counts.
const WideUnit = 1 << 62

// Multiple is Weight times a constraint or, if that is negative, −Weight times WideUnit.
type Multiple struct {
	Weight int64
	Ref
}

// Script is the derivation of one lemma, as words. Hints come first, in the order in which they
// propagate, and the next Clause or Close uses them up. Only the last may be violated.
type Script []int64

type operation int64

const (
	opHint operation = iota
	opSum
	opClause
	opOpen
	opClose
	opDelete
)

func (s *Script) add(first int64, r Ref) { *s = append(*s, first, int64(r.kind), r.index, r.value) }

// Hint adds a hint.
func (s *Script) Hint(r Ref) { s.add(int64(opHint), r) }

// HintSum adds a sum of constraints as a hint.
func (s *Script) HintSum(sum ...Multiple) {
	*s = append(*s, int64(opSum), int64(len(sum)))
	for _, m := range sum {
		s.add(m.Weight, m.Ref)
	}
}

// Clause derives a clause.
func (s *Script) Clause(name Ref, atoms []opb.Atom) {
	s.add(int64(opClause), name)
	*s = trace.AppendAtoms(*s, atoms)
}

// Open begins the proof of a row by contradiction, and names its negation.
func (s *Script) Open(negation Ref, row opb.Row) {
	s.add(int64(opOpen), negation)
	*s = trace.AppendRow(*s, row)
}

// Close ends the innermost such proof, and names its row.
func (s *Script) Close(name Ref) { s.add(int64(opClose), name) }

// Delete says that no later script uses a lemma.
func (s *Script) Delete(r Ref) { s.add(int64(opDelete), r) }
