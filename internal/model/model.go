// Package model holds a problem as its author stated it: variables, calls of
// FlatZinc predicates, a goal and search annotations. It also gives each
// predicate its meaning, by code that shares nothing with the engine, so that
// every solution can be checked before anyone sees it.
package model

import "slices"

// Var is the index of a variable. A constant is a variable with one value, and
// a Boolean is a variable whose values are 0 and 1. For floats, see FloatCode.
type Var int32

// Model is a problem. It is built by one goroutine and is read-only from then
// on. The zero value is an empty satisfaction problem.
type Model struct {
	Goal      Goal
	Objective Var // unused if Goal is Satisfy
	Search    Search
	// Outputs are the variables on which enumerated solutions must differ.
	Outputs []Var
	// Arrays are the declared arrays of variables, which hint at structure.
	Arrays [][]Var
	// FloatTolerance, if not 0, replaces DefaultTolerance.
	FloatTolerance float64
	// Err is the first misuse of core's builder. Such a model must not be solved.
	Err error
	Plan

	variables pool[variable]
	constants map[int64]Var
	calls     pool[call]

	floatConstants map[int64]Var
	floats         int
	hasFloats      bool

	// The pools keep a large model free of pointers. An Arg is a span of one.
	args      pool[Arg]
	vars      pool[Var]
	ints      pool[int64]
	intervals pool[Interval]

	lastDomain, boolDomain Arg
}

// Goal says what to look for.
type Goal uint8

// The goals.
const (
	Satisfy Goal = iota
	Minimize
	Maximize
)

type variable struct {
	domain  Arg
	isBool  bool
	isFloat bool
}

// NewInt adds an integer variable. An empty domain makes the model unsatisfiable.
func (m *Model) NewInt(domain Set) Var {
	// Neighbours mostly have one domain, which they can share.
	if !slices.Equal(domain, m.Set(m.lastDomain)) {
		m.lastDomain = m.SetArg(domain)
	}
	return Var(m.variables.add(variable{domain: m.lastDomain}).start)
}

// NewBool adds a Boolean variable.
func (m *Model) NewBool() Var {
	if m.boolDomain.length == 0 {
		m.boolDomain = m.SetArg(Set{{0, 1}})
	}
	return Var(m.variables.add(variable{domain: m.boolDomain, isBool: true}).start)
}

// Constant returns a variable fixed to v. Callers share it, so it must not be
// restricted unless the restriction is a constraint of the model.
func (m *Model) Constant(v int64) Var { return constantIn(&m.constants, v, m.NewInt) }

// constantIn returns the variable that known has for v, which it first makes if there is none.
func constantIn(known *map[int64]Var, v int64, newVar func(Set) Var) Var {
	x, ok := (*known)[v]
	if !ok {
		if *known == nil {
			*known = map[int64]Var{}
		}
		x = newVar(Set{{v, v}})
		(*known)[v] = x
	}
	return x
}

// Restrict removes the values outside allowed from the domain of x.
func (m *Model) Restrict(x Var, allowed Set) {
	m.variables.at(uint32(x)).domain = m.SetArg(m.Domain(x).Intersect(allowed))
}

// NumVars returns the number of variables, constants included.
func (m *Model) NumVars() int { return m.variables.count() }

// Domain returns the declared values of x.
func (m *Model) Domain(x Var) Set { return m.Set(m.variables.at(uint32(x)).domain) }

// IsBool reports whether x was declared as a Boolean. Constants never are.
func (m *Model) IsBool(x Var) bool { return m.variables.at(uint32(x)).isBool }

// Handle hides a Model inside a public type: core.Model is defined as a Handle,
// so that only this module can open it.
type Handle struct{ model Model }

// Open returns the model inside h.
func Open(h *Handle) *Model { return &h.model }
