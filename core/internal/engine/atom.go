// Package engine is the state of one search: domains, the trail, clauses, rows,
// propagators, their explanations, and the analysis that learns clauses.
//
// Everything that the search learns about a variable is a rise of a lower bound.
// Each variable has a negated twin, whose lower bound is its upper bound, and a
// Boolean is a variable with the values 0 and 1.
package engine

import "fmt"

// MaxValue bounds the magnitude of every variable, so that the sum or the
// difference of two values fits 64 bits.
const MaxValue = 1<<62 - 1

// Var is a signed variable: an even number, or the odd one after it for its negation.
type Var int32

// Neg returns −x.
func (x Var) Neg() Var { return x ^ 1 }

// IsNeg reports whether x is the negation of a declared variable.
func (x Var) IsNeg() bool { return x&1 != 0 }

// Abs returns the declared variable of which x is one sign.
func (x Var) Abs() Var { return x &^ 1 }

func (x Var) String() string {
	if x.IsNeg() {
		return fmt.Sprintf("-x%d", x>>1)
	}
	return fmt.Sprintf("x%d", x>>1)
}

// Lit is an atom that has a number, so that clauses can hold it. Literals and
// variables are numbered together: Lit(b) says that the signed Boolean b has
// its greater value, and any other literal is a bound of an integer variable.
type Lit int32

// The constant literals.
const (
	True  Lit = 0
	False Lit = 1
)

// One is a variable that is fixed to 1.
const One = Var(True)

// Not returns the negation of l.
func (l Lit) Not() Lit { return l ^ 1 }

// Atom is the statement Var ≥ Min.
type Atom struct {
	Var Var
	Min int64
}

// AtLeast returns the atom x ≥ v.
func AtLeast(x Var, v int64) Atom { return Atom{x, v} }

// AtMost returns the atom x ≤ v.
func AtMost(x Var, v int64) Atom { return Atom{x.Neg(), -v} }

// Never is the atom that is always false. A failure is a push of it.
var Never = AtMost(One, 0)

// Not returns the negation of a.
func (a Atom) Not() Atom { return Atom{a.Var.Neg(), 1 - a.Min} }

func (a Atom) String() string {
	if a.Var.IsNeg() {
		return fmt.Sprintf("%v≤%d", a.Var.Neg(), -a.Min)
	}
	return fmt.Sprintf("%v≥%d", a.Var, a.Min)
}

// Term is Coef · Var. In a row Coef is positive, and the sign is the variable's.
type Term struct {
	Coef int64
	Var  Var
}

// Time is a position on the trail. "At t" means just before event t.
type Time int32

// atRoot is the time of everything that holds at the root.
const atRoot Time = 0

// Level is the number of decisions in force.
type Level int32
