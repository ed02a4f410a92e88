package model

import (
	"fmt"
	"slices"
	"strings"
)

// Param is the type of a predicate's parameter.
type Param uint8

// The types of parameter. Those up to VarFloats are stored by VarsArg, ParSet by
// SetArg, and the others by IntsArg.
const (
	VarInt Param = iota
	VarBool
	VarInts
	VarBools
	VarFloat
	VarFloats
	ParFloat
	ParFloats
	ParInt
	ParInts
	ParBools
	ParSet
)

// HoldsVars reports whether an argument of this type consists of variables.
func (p Param) HoldsVars() bool { return p <= VarFloats }

// HoldsFloats reports whether an argument of this type consists of floats.
func (p Param) HoldsFloats() bool { return VarFloat <= p && p <= ParFloats }

// HoldsBools reports whether an argument of this type consists of Booleans.
func (p Param) HoldsBools() bool { return p == VarBool || p == VarBools || p == ParBools }

// IsArray reports whether an argument of this type is an array.
func (p Param) IsArray() bool {
	return p == VarInts || p == VarBools || p == ParInts || p == ParBools || p == VarFloats || p == ParFloats
}

// String returns the type as MiniZinc writes it.
func (p Param) String() string {
	return [...]string{
		VarInt: "var int", VarBool: "var bool",
		VarInts: "array [int] of var int", VarBools: "array [int] of var bool",
		ParInt: "int", ParInts: "array [int] of int", ParBools: "array [int] of bool",
		ParSet:   "set of int",
		VarFloat: "var float", VarFloats: "array [int] of var float", ParFloat: "float", ParFloats: "array [int] of float",
	}[p]
}

// Predicate defines a constraint.
type Predicate struct {
	Name string
	// Params leaves out the control variable of the Implied and Reified modes.
	Params    []Param
	Reifiable bool
	// BareReified marks those whose Reified mode FlatZinc writes without _reif.
	BareReified bool
	// Validate, if set, refuses arguments that do not fit together.
	Validate func(c Constraint) error
	// Holds is the meaning, given a value for each variable of the model. It
	// ignores c's mode, and is exact for all 64-bit values.
	Holds func(c Constraint, values []int64) bool
	// Fails is the meaning of the opposite, where a tolerance makes that more than !Holds.
	Fails func(c Constraint, values []int64) bool
}

// PredicateID is an index into the table of predicates.
type PredicateID uint16

// Definition returns the table's entry.
func (id PredicateID) Definition() *Predicate { return &predicates[id] }

// NumPredicates returns the number of predicates on integers, which come first in the table.
func NumPredicates() int { return len(predicates) - len(floatBuiltins) }

// IsFloat reports whether the predicate is one on floats, which the engine never sees.
func (id PredicateID) IsFloat() bool { return int(id) >= NumPredicates() }

// Predicates returns the whole table. It must not be changed.
func Predicates() []Predicate { return predicates }

// predicates is the table. Each group lies in a file with its meanings.
var predicates = slices.Concat(
	comparisons, linears, arithmetic, booleans, elements,
	countingGlobals, graphGlobals, packingGlobals, sequenceGlobals,
	floatBuiltins,
)

// NameIn returns the FlatZinc name of the predicate in the given mode.
func (p *Predicate) NameIn(mode Mode) string {
	switch {
	case mode == Implied:
		return p.Name + "_imp"
	case mode == Reified && !p.BareReified:
		return p.Name + "_reif"
	}
	return p.Name
}

// ByName finds a predicate by its name in the table, which has no suffix.
func ByName(name string) (PredicateID, bool) {
	i := slices.IndexFunc(predicates, func(p Predicate) bool { return p.Name == name })
	return PredicateID(max(i, 0)), i >= 0
}

// ParseName splits a FlatZinc name into a predicate and the mode that its suffix
// asks for. Without a suffix that is Enforced, though the number of arguments
// may yet make a BareReified predicate Reified.
func ParseName(name string) (PredicateID, Mode, bool) {
	mode := Enforced
	if base, ok := strings.CutSuffix(name, "_reif"); ok {
		name, mode = base, Reified
	} else if base, ok := strings.CutSuffix(name, "_imp"); ok {
		name, mode = base, Implied
	}
	id, ok := ByName(name)
	return id, mode, ok && (mode == Enforced || id.Definition().Reifiable)
}

// Lookup resolves a FlatZinc call by its name and its number of arguments, the
// last of which is the control variable unless the mode is Enforced.
func Lookup(name string, arity int) (PredicateID, Mode, bool) {
	id, mode, ok := ParseName(name)
	p := id.Definition()
	if mode == Enforced && p.BareReified && arity > len(p.Params) {
		mode = Reified
	}
	if mode != Enforced {
		arity--
	}
	return id, mode, ok && arity == len(p.Params)
}

// sameLengths returns a Validate that wants the given arguments equally long.
func sameLengths(first int, others ...int) func(Constraint) error {
	return func(c Constraint) error {
		for _, i := range others {
			if a, b := c.args[first].Len(), c.args[i].Len(); a != b {
				return fmt.Errorf("arguments %d and %d must have the same length, but have %d and %d elements", first+1, i+1, a, b)
			}
		}
		return nil
	}
}

// maxBase bounds the first index of an array, so that no index overflows.
const maxBase = 1 << 60

// validBases returns a Validate for arguments that give an array's first index.
func validBases(positions ...int) func(Constraint) error {
	return func(c Constraint) error {
		for _, i := range positions {
			if base := c.Int(i); base < -maxBase || base > maxBase {
				return fmt.Errorf("argument %d, the first index %d, is outside ±2^60", i+1, base)
			}
		}
		return nil
	}
}

// allOf returns a Validate that runs the given ones in order.
func allOf(checks ...func(Constraint) error) func(Constraint) error {
	return func(c Constraint) error {
		for _, check := range checks {
			if err := check(c); err != nil {
				return err
			}
		}
		return nil
	}
}
