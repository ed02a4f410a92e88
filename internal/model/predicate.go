package model

// Param is the type of a predicate's parameter.
type Param uint8

// The types of parameter. Those up to VarBools are stored by VarsArg, ParSet by
// SetArg, and the others by IntsArg.
const (
	VarInt Param = iota
	VarBool
	VarInts
	VarBools
	ParInt
	ParInts
	ParBools
	ParSet
)

// HoldsVars reports whether an argument of this type consists of variables.
func (p Param) HoldsVars() bool { return p <= VarBools }

// Predicate defines a constraint.
type Predicate struct {
	Name string
	// Params leaves out the control variable of the Implied and Reified modes.
	Params    []Param
	Reifiable bool
	// Validate, if set, refuses arguments that do not fit together.
	Validate func(c Constraint) error
	// Holds is the meaning, given a value for each variable of the model. It
	// ignores c's mode, and is exact for all 64-bit values.
	Holds func(c Constraint, values []int64) bool
}

// PredicateID is an index into the table of predicates.
type PredicateID uint16

// Definition returns the table's entry.
func (id PredicateID) Definition() *Predicate { return &predicates[id] }

// NumPredicates returns the size of the table.
func NumPredicates() int { return len(predicates) }

var predicates []Predicate
