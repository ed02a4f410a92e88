package assembly

import (
	"example.com/portfolio/core/internal/llg"
	"example.com/portfolio/core/internal/relax"
	"example.com/portfolio/core/internal/rows"
	"example.com/portfolio/core/internal/search"
	"example.com/portfolio/core/internal/search/bestbound"
	"example.com/portfolio/core/internal/search/bisect"
	"example.com/portfolio/core/internal/search/cores"
	"example.com/portfolio/core/internal/search/descent"
	"example.com/portfolio/core/internal/search/enumerate"
	"example.com/portfolio/core/internal/search/lns"
	"example.com/portfolio/core/internal/search/local"
	"example.com/portfolio/core/internal/search/settimes"
	"example.com/portfolio/core/internal/search/stall"
	"example.com/portfolio/core/internal/search/tree"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/options"
)

// method returns the way to search that the options name.
func (p *program) method(s search.Setting) search.Method {
	parts, _ := s.Link.(exchange.PartLink)
	shared, hasTree := s.Link.(exchange.TreeLink)
	switch method := s.Options.Method; {
	case p.request.Enumerate && p.request.Solvers == 1:
		return enumerate.New(s, nil)
	case p.request.Enumerate:
		return enumerate.New(s, parts)
	case method == options.SharedTree && hasTree:
		return tree.New(s, shared)
	case method == options.LocalSearch:
		return local.New(s, p.network)
	case !p.Optimises():
		return descent.New(s)
	case method == options.BestBound:
		return bestbound.New(s)
	case method == options.Bisection:
		return bisect.New(s)
	case method == options.CoreGuided:
		return cores.New(s)
	case method == options.Neighbourhoods:
		return lns.New(s, p.structure)
	}
	return descent.New(s)
}

// The loop finds an extension's hooks by their methods, so these must go on fitting.
var (
	_ interface {
		search.Learner
		search.FixpointHook
	} = (*llg.Learner)(nil)
	_ interface {
		search.RowKeeper
		search.FixpointHook
		search.ConflictHook
	} = (*rows.Pool)(nil)
	_ interface {
		search.Brancher
		search.FixpointHook
		search.ConflictHook
		search.SolutionHook
		search.Relaxation
	} = (*relax.Relaxation)(nil)
	_ interface {
		search.FixpointHook
		search.ConflictHook
		search.InterruptionHook
	} = (*stall.Watch)(nil)
)

// watchedExtensions adds the watch for stalls, which reads the model, and so is not for one that grows.
func watchedExtensions(s search.Setting) []search.Extension {
	return append(extensions(s), stall.New(s))
}

// extensions returns what reasons beside clause learning.
func extensions(s search.Setting) (all []search.Extension) {
	if brancher, pays := settimes.New(s); pays {
		all = append(all, brancher)
	}
	opts := s.Options.Linear
	imports := s.Options.ImportRowEffort > 0 && s.Link.Wants(exchange.Quality{Kind: exchange.Row})
	if !opts.KeepsRows() && !imports {
		return all
	}
	pool := rows.NewPool(s.Store.Analysis(), opts, s.Options.Sharing, s.Program.End, s.Link)
	if opts.LearnRows {
		all = append(all, llg.New(s.Store.Analysis(), pool, opts))
	}
	all = append(all, pool)
	if opts.Relaxes() {
		all = append(all, relax.New(s.Store.Analysis(), pool, opts, s.Program.Cost.Var, s.Program.End))
	}
	return all
}
