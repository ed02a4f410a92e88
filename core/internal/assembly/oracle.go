package assembly

import (
	"context"

	"example.com/portfolio/core/internal/search"
	"example.com/portfolio/core/internal/search/oracle"
	"example.com/portfolio/internal/ask"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/options"
)

func (p *program) NewOracle(opts options.Options, seed uint64) exchange.Oracle {
	plan := search.Plan{Program: p.Program, Store: p.Store.Clone(), Options: opts, Seed: seed, Extensions: extensions}
	if !opts.LearnRows && !opts.Relaxes() {
		plan.Extensions = func(search.Setting) []search.Extension { return nil } // no peer sends it rows
	}
	return oracle.New(plan)
}

// starts reports whether a run begins with a solution made from the hints.
func starts(m *model.Model, request exchange.Request) bool {
	return len(m.Search.Hints) > 0 && request.Options.RepairEffort > 0 && !request.Enumerate
}

// provideFor keeps presolve from dropping a solution that is hinted at, or any
// solution for the sake of constraints when it cannot see them all.
func provideFor(m *model.Model, request *exchange.Request) {
	if starts(m, *request) {
		request.Solvers++ // the oracle
		request.KeepSolutions = true
	}
	request.KeepSolutions = request.KeepSolutions || len(m.Customs) > 0
}

func (p *program) Start(ctx context.Context, seed uint64, limit int64) (start exchange.Start) {
	if !starts(p.Model, p.request) || p.Store.Infeasible() {
		return start
	}
	effort := p.request.Options.RepairTicks()
	if limit > 0 {
		effort = min(effort, limit/ask.MostEfforts+1)
	}
	opts := options.Default()
	opts.Branching = options.ActivityBranching
	asker := ask.Asker{Oracle: p.NewOracle(opts, seed), Context: ctx}
	if start.Solution, start.Account = asker.Repair(p.Model, effort); start.Solution != nil {
		p.planted.NoteStart(p.Program, start.Solution)
	}
	start.Counters = *asker.Counters()
	return start
}
