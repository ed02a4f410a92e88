package search

import (
	"context"
	"slices"
	"sync/atomic"

	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/internal/exchange"
)

// planted is a known solution, against which a checked build tests all that it derives.
type planted struct {
	inner []int64
	// retired is set before a solution that makes this one dispensable is handed over.
	retired atomic.Bool
}

type planting uint8

const (
	unguarded planting = iota // the values lie past the clamp, or time ran out
	guarded
	lost
)

// plant extends a solution of the model to the engine's auxiliaries, by plain
// backtracking, which trusts no explanation.
func (p *program) plant(ctx context.Context, values []int64) planting {
	atoms, ok := p.Atoms(values)
	if !ok {
		return unguarded
	}
	s := p.Builder.Clone()
	for _, a := range atoms {
		s.Push(a, engine.Given)
	}
	for rest := p.Variables; ctx.Err() == nil; {
		switch s.Propagate() {
		case engine.Interrupted:
		case engine.Failed:
			if s.Level() == 0 {
				return lost
			}
			refuted := s.Decision(s.Level())
			s.Backtrack(s.Level() - 1)
			s.Push(refuted.Not(), engine.Given)
			rest = p.Variables
		default:
			open := slices.IndexFunc(rest, func(x engine.Var) bool { return !s.Fixed(x) })
			if open < 0 {
				p.planted = &planted{inner: p.innerValues(s)}
				return guarded
			}
			rest = rest[open:]
			s.Decide(engine.AtMost(rest[0], s.Min(rest[0])))
		}
	}
	return unguarded
}

func (p *planted) witness() *engine.Witness {
	return &engine.Witness{Values: p.inner, Stands: func() bool { return !p.retired.Load() }}
}

// notePlanted is called before a solution is submitted.
func (p *program) notePlanted(found *exchange.Solution) {
	if p.planted == nil {
		return
	}
	inner := p.planted.inner
	differs := func(x engine.Var) bool { return valueIn(inner, x) != valueIn(found.Inner, x) }
	if found.Cost <= p.Cost.At(valueIn(inner, p.Cost.Var)) && !slices.ContainsFunc(p.Outputs, differs) {
		p.planted.retired.Store(true)
	}
}
