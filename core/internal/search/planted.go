package search

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"

	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/load"
	"example.com/portfolio/internal/exchange"
)

// Planted is a known solution, against which a checked build tests all that it derives.
type Planted struct {
	inner []int64
	// retired is set before a solution that makes this one dispensable is handed over.
	retired atomic.Bool
}

// Plant extends a solution of the model to the engine's auxiliaries, by plain
// backtracking, which trusts no explanation. It returns nil if the values lie past
// the clamp on unbounded variables, or time runs out.
func Plant(ctx context.Context, p *load.Program, values []int64) (*Planted, error) {
	atoms, ok := p.Atoms(values)
	if !ok {
		return nil, nil
	}
	s := p.Store.Clone()
	for _, a := range append(atoms, s.Atom(p.Breaking)) {
		s.Push(a, engine.Given)
	}
	for rest := p.Variables; ctx.Err() == nil; {
		switch s.Propagate() {
		case engine.Interrupted:
		case engine.Failed:
			if s.Level() == 0 {
				return nil, errors.New("loading has excluded the planted solution")
			}
			refuted := s.Decision(s.Level())
			s.Backtrack(s.Level() - 1)
			s.Push(refuted.Not(), engine.Given)
			rest = p.Variables
		default:
			open := slices.IndexFunc(rest, func(x engine.Var) bool { return !s.Fixed(x) })
			if open < 0 {
				return &Planted{inner: Values(p, s)}, nil
			}
			rest = rest[open:]
			s.Decide(engine.AtMost(rest[0], s.Min(rest[0])))
		}
	}
	return nil, nil
}

func (p *Planted) witness() *engine.Witness {
	return &engine.Witness{Values: p.inner, Stands: func() bool { return !p.retired.Load() }}
}

// noteSolution is called before a solution is submitted.
func (p *Planted) noteSolution(program *load.Program, found *exchange.Solution) {
	if p == nil {
		return
	}
	inner := p.inner
	differs := func(x engine.Var) bool { return ValueIn(inner, x) != ValueIn(found.Inner, x) }
	if found.Cost <= program.Cost.At(ValueIn(inner, program.Cost.Var)) && !slices.ContainsFunc(program.Outputs, differs) {
		p.retired.Store(true)
	}
}
