package search

import (
	"slices"

	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/load"
	"example.com/portfolio/internal/model"
)

// Completer is the link of a solver whose model has continuous variables. The search leaves
// those open, so what the store holds in the end is only part of a solution.
type Completer interface {
	// Continuous returns the variables of the model that are not to be decided.
	Continuous() []model.Var
	// Completing returns a method that lets only what it has completed be submitted. The method
	// calls refute with atoms that hold, and that no solution which is still wanted satisfies.
	Completing(s Setting, m Method, refute func([]engine.Atom)) Method
}

func (s *solver) refute(atoms []engine.Atom) {
	s.store.Fail(s.store.Because(0, atoms...))
	s.learnFromConflict()
}

// continuous marks the variables that are not decided, by Var/2. It is nil if all are.
type continuous []bool

func newContinuous(p *load.Program, cells []model.Var) continuous {
	if len(cells) == 0 {
		return nil
	}
	c, isCell := make(continuous, p.End/2), make([]bool, p.Model.NumVars())
	for _, x := range cells {
		c[p.Builder.Underlying(x).Var>>1], isCell[x] = true, true
	}
	for x := range model.Var(len(isCell)) {
		if !isCell[x] {
			c[p.Builder.Underlying(x).Var>>1] = false // presolve may have merged it with a cell
		}
	}
	return c
}

func (c continuous) has(x engine.Var) bool { return int(x>>1) < len(c) && c[x>>1] }

// others returns xs with a constant in the place of each that is not decided.
func (c continuous) others(xs []engine.Var) []engine.Var {
	if c == nil {
		return xs
	}
	xs = slices.Clone(xs)
	for i, x := range xs {
		if c.has(x) {
			xs[i] = engine.One
		}
	}
	return xs
}
