// Package core states constraint problems and solves them on one goroutine.
//
// A [Model] is built here or read by package fzn. A [Solver] searches it under a
// [Config], and package worker runs many solvers on one model at once.
package core

import (
	"iter"

	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/options"
	"example.com/portfolio/internal/stats"
)

// Model is a problem: variables, constraints and a goal. The zero value is an
// empty satisfaction problem. It must not be changed while it is being solved,
// and any number of solves may share it. To have two, use [Model.Clone]: once
// a plain copy is changed, the others are refused.
type Model model.Handle

// Var is a variable of one model. A Boolean has the values 0 and 1. In a model from
// [NewModel] its number means nothing, except that the zero Var is unset, and two models do not share numbers.
type Var model.Var

// Solution is an assignment that has been checked against every constraint.
type Solution exchange.Handle

// Value returns the value of x. It panics if x is of another model.
func (s Solution) Value(x Var) int64 { return exchange.Value(exchange.Handle(s), int32(x)) }

// Objective returns the value of the objective, or 0 if there is none. A float is
// rounded to the nearest integer: see [Solution.FloatObjective].
func (s Solution) Objective() int64 {
	_, objective := exchange.Open(exchange.Handle(s))
	return objective
}

// Config is a set of changes to the default options, which "portfolio
// strategies" lists. The zero value changes nothing. Copies are independent.
type Config options.Edits

// Set gives an option a value, written as on the command line.
func (c *Config) Set(name, value string) error {
	edits, err := options.Edits(*c).With(name, value)
	*c = Config(edits)
	return err
}

// Stats holds the counters of a search, under the names that -s prints.
type Stats stats.Handle

// All yields every counter, always in the same order.
func (s Stats) All() iter.Seq2[string, int64] {
	return stats.Open((*stats.Handle)(&s)).All()
}

// Get returns the named counter, such as "failures", or 0 if there is none.
func (s Stats) Get(name string) int64 {
	for n, value := range s.All() {
		if n == name {
			return value
		}
	}
	return 0
}
