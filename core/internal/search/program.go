// Package search drives the engine: it decides, learns from conflicts, restarts,
// optimises, enumerates, and trades with its peers.
package search

import (
	"context"
	"errors"
	"sync"

	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/load"
	"example.com/portfolio/core/internal/neighbourhood"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/options"
	"example.com/portfolio/internal/stats"
)

// program makes the solvers of one run.
type program struct {
	*load.Program
	request exchange.Request
	shape   exchange.Shape
	parts   partition
	planted *planted
	// structure is read from the model when a solver first asks for it.
	structure func() *neighbourhood.Structure
}

// Compile loads a model for the given run.
func Compile(ctx context.Context, m *model.Model, request exchange.Request) (exchange.Program, error) {
	request.Enumerate = request.Enumerate && m.Goal == model.Satisfy
	loaded, err := load.Load(ctx, m, request.Options, request.Enumerate)
	if err != nil {
		return nil, err
	}
	p := &program{Program: loaded, request: request}
	p.parts = split(p.Builder.Store, p.Outputs, request.Parts)
	p.shape = p.measure()
	p.structure = sync.OnceValue(func() *neighbourhood.Structure { return neighbourhood.NewStructure(loaded) })
	if engine.Checked && request.Planted != nil && p.plant(ctx, request.Planted) == lost {
		return nil, errors.New("loading has excluded the planted solution")
	}
	return p, nil
}

func (p *program) measure() exchange.Shape {
	s := p.Builder.Store
	shape := exchange.Shape{
		Optimises: p.Optimises(), HasSearch: len(p.Phases) > 0, HasRelaxation: len(p.Model.Search.Relax) > 0,
		ObjectiveTerms: len(p.CostTerms), Variables: len(p.Variables),
		Clauses: s.NumClauses(), Rows: s.NumRows(), Propagators: s.NumPropagators(),
		Parts: p.parts.count(), Bytes: s.Bytes(),
	}
	for _, x := range p.Variables {
		if s.IsBool(x) {
			shape.Booleans++
		}
	}
	return shape
}

func (p *program) Shape() exchange.Shape { return p.shape }

func (p *program) NewSolver(opts options.Options, seed uint64, link exchange.Link) exchange.Solver {
	store := p.Builder.Store
	if p.request.Solvers != 1 {
		store = store.Clone()
	}
	store.Counters = stats.Counters{}
	if p.planted != nil {
		store.SetWitness(p.planted.witness())
	}
	return newSolver(p, store, opts, seed, link)
}

func (p *program) Conclusive(best *exchange.Solution) (ok bool, why string) {
	if best == nil {
		return p.Program.Conclusive(nil)
	}
	return p.Program.Conclusive(best.Values)
}
