package worker

import (
	"cmp"
	"context"

	"example.com/portfolio/core"
	"example.com/portfolio/internal/cgroup"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/options"
	"example.com/portfolio/internal/why"
)

// Conflict is constraints of a model that cannot all hold, given the variables' domains.
type Conflict struct {
	// Status is Unsatisfiable if the rest is valid, and Satisfied if the model has a solution.
	Status core.Status
	// Constraints has the names given to [core.Model.Named], or else descriptions.
	Constraints []string
	// Minimal says that without any one of them the others can hold. It is false
	// only if the search was stopped.
	Minimal bool
	// Warning, if not empty, says that the conflict is shown only within a range of values.
	Warning string
}

// Why finds out why m has no solution. Of the options it uses Threads, Seed, Config,
// WorkLimit and Deterministic, which keeps it to one thread. The end of ctx is not an
// error: the conflict is then the smallest found so far.
func Why(ctx context.Context, m *core.Model, opts Options) (Conflict, error) {
	if err := cmp.Or(m.Err(), opts.validate()); err != nil {
		return Conflict{}, err
	}
	threads := cmp.Or(opts.Threads, cgroup.Cores())
	if opts.Deterministic {
		threads = 1
	}
	found, err := why.Find(ctx, why.Constraints(open(m)), why.Options{
		Compile: core.Compile, Threads: threads, Seed: opts.Seed, Edits: options.Edits(opts.Config), WorkLimit: opts.WorkLimit,
	})
	status := map[exchange.Verdict]core.Status{exchange.Satisfiable: core.Satisfied, exchange.Refuted: core.Unsatisfiable}[found.Verdict]
	return Conflict{status, found.Names, found.Minimal, found.Caveat}, err
}
