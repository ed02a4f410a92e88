package assembly

import (
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/search"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/options"
)

// start returns a solver that breaks symmetries, unless it moves from
// solution to solution: breaking would cut most of its moves off.
func start(plan search.Plan) exchange.Solver {
	store, breaking := plan.Store, plan.Program.Breaking
	if breaking == engine.True || store.Infeasible() {
		return search.New(plan)
	}
	if method := plan.Options.Method; method != options.Neighbourhoods && method != options.LocalSearch {
		store.Assign(breaking, engine.Given)
		return search.New(plan)
	}
	store.Assign(breaking.Not(), engine.Given)
	plan.Link = keepAloof(plan.Link)
	solver := search.New(plan)
	store.Analysis().SetWitness(nil) // the planted solution has the breaking on
	return solver
}

// aloof is the link of a solver whose root differs from its peers'. It trades
// solutions and bounds on the cost, which hold of the model, and nothing else.
type aloof struct{ exchange.Link }

func keepAloof(link exchange.Link) exchange.Link {
	if pooler, ok := link.(exchange.Pooler); ok {
		return struct {
			aloof
			exchange.Pooler
		}{aloof{link}, pooler}
	}
	return aloof{link}
}

func (aloof) Wants(exchange.Quality) bool { return false }

func (aloof) Import(*exchange.Message) bool { return false }
