// Package assembly loads a model, and puts together the solvers that search it.
package assembly

import (
	"context"
	"sync"

	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/load"
	"example.com/portfolio/core/internal/search"
	"example.com/portfolio/core/internal/search/lns/neighbourhood"
	"example.com/portfolio/core/internal/search/local"
	"example.com/portfolio/core/internal/search/local/network"
	"example.com/portfolio/core/internal/tracing"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/options"
)

// program makes the solvers of one run.
type program struct {
	*load.Program
	request exchange.Request
	shape   exchange.Shape
	planted *search.Planted
	// dictionary is that of the formula, if a proof is wanted.
	dictionary tracing.Dictionary
	// structure and network are read from the model when a solver first asks for them.
	structure func() *neighbourhood.Structure
	network   func() *network.Network
}

// Compile loads a model for the given run.
func Compile(ctx context.Context, m *model.Model, request exchange.Request) (exchange.Program, error) {
	request.Enumerate = request.Enumerate && m.Goal == model.Satisfy
	// A later stage would not know of the constraints that the caller keeps to itself.
	mayWiden := !request.KeepSolutions && len(m.Customs) == 0
	provideFor(m, &request)
	p := &program{request: request}
	var err error
	if request.Proof != nil {
		p.Program, p.dictionary, err = loadFormula(ctx, m, request)
	} else {
		p.Program, err = load.Load(ctx, m, request)
	}
	if err != nil {
		return nil, err
	}
	loaded := p.Program
	if request.Solvers != 1 {
		p.Store.Share()
	}
	p.shape = p.measure()
	p.shape.Widens, p.shape.Saturation = mayWiden && p.Clamped(), p.Saturation()
	p.structure = sync.OnceValue(func() *neighbourhood.Structure { return neighbourhood.NewStructure(loaded) })
	p.network = sync.OnceValue(func() *network.Network { return local.NewNetwork(loaded) })
	if engine.Checked && request.Planted != nil {
		if p.planted, err = search.Plant(ctx, loaded, loaded.Planted()); err != nil {
			return nil, err
		}
	}
	if request.Proof != nil {
		return p.certified(), nil
	}
	return p, nil
}

func (p *program) measure() exchange.Shape {
	s := p.Store
	shape := exchange.Shape{
		Optimises: p.Optimises(), HasSearch: len(p.Phases) > 0, HasRelaxation: len(p.Model.Search.Relax) > 0,
		ObjectiveTerms: len(p.CostTerms), Variables: len(p.Variables),
		Clauses: s.Analysis().NumClauses(), Rows: s.Analysis().NumRows(), Propagators: s.Analysis().NumPropagators(),
		Bytes: s.Bytes(),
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
	store := p.Store
	if p.request.Solvers != 1 {
		store = store.Clone()
	}
	if p.request.Proof != nil {
		p.trace(store, &opts)
	}
	return start(search.Plan{
		Program: p.Program, Store: store, Options: opts, Seed: seed, Link: link, Planted: p.planted,
		Extensions: watchedExtensions, Method: p.method,
	})
}

func (p *program) Conclusive(best *exchange.Solution) (ok bool, why string) {
	if best == nil {
		return p.Program.Conclusive(nil)
	}
	return p.Program.Conclusive(best.Values)
}
