package assembly

import (
	"context"
	"errors"

	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/load"
	"example.com/portfolio/core/internal/search"
	"example.com/portfolio/core/internal/tracing"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/options"
)

// certified is a program whose solvers leave a trace. It hides the warm start and the
// way to other machines, whose steps would be missing from it.
type certified struct {
	exchange.Program
	inner  *program
	claims *tracing.Log
}

func loadFormula(ctx context.Context, m *model.Model, request exchange.Request) (*load.Program, tracing.Dictionary, error) {
	if request.Enumerate || m != request.Proof.Formula.Model {
		return nil, tracing.Dictionary{}, errors.New("only one search for one solution, or for the best, can be certified")
	}
	return load.Formula(ctx, request)
}

func (p *program) certified() certified {
	return certified{p, p, tracing.New(p.request.Proof, p.dictionary, nil)}
}

// NoteClaim records what the shared tree has resolved.
func (c certified) NoteClaim(claim exchange.Claim) {
	search.TraceClaim(c.claims, c.inner.Program, claim)
}

// trace gives a store its log, and turns off the steps that a proof could not repeat.
func (p *program) trace(store *engine.Store, opts *options.Options) {
	tracing.New(p.request.Proof, p.dictionary, store)
	opts.KeepClauses, opts.RelaxTables, opts.StallTicks = true, false, 0
	opts.CliqueCuts, opts.ImpliedBoundCuts, opts.CoverCuts, opts.EqualityCuts = false, false, false, false
}
