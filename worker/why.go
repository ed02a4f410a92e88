package worker

import (
	"cmp"
	"context"
	"errors"

	"example.com/portfolio/core"
	"example.com/portfolio/internal/cgroup"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/model"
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

// Why finds out why m has no solution. Of the options it uses Threads, Seed, Config, WorkLimit,
// OnConflict and Deterministic, which keeps it to one thread. The end of ctx is not an error:
// the conflict is then the smallest found so far.
func Why(ctx context.Context, m *core.Model, opts Options) (Conflict, error) {
	if err := cmp.Or(m.Err(), opts.validate()); err != nil {
		return Conflict{}, err
	}
	search := why.Options{
		Compile: core.Compile, Solve: opts.decide, Threads: cmp.Or(opts.Threads, cgroup.Cores()),
		Seed: opts.Seed, Edits: options.Edits(opts.Config), WorkLimit: opts.WorkLimit,
	}
	if opts.Deterministic {
		search.Threads = 1
	}
	if opts.OnConflict != nil {
		search.Progress = func(r why.Result) { opts.OnConflict(conflictOf(r)) }
	}
	found, err := why.Find(ctx, why.Constraints(open(m)), search)
	return conflictOf(found), err
}

func conflictOf(r why.Result) Conflict {
	status := map[exchange.Verdict]core.Status{exchange.Satisfiable: core.Satisfied, exchange.Refuted: core.Unsatisfiable}[r.Verdict]
	return Conflict{status, r.Names, r.Minimal, r.Caveat}
}

// decide runs the default portfolio on some of a model's constraints.
func (o *Options) decide(ctx context.Context, m *model.Model, seed uint64, ticks int64) (found why.Result, used int64, _ error) {
	result, err := solveOnce(ctx, wrap(m), Options{Threads: 1, Free: true, Config: o.Config, Seed: seed, WorkLimit: ticks})
	switch {
	case err != nil || len(result.Faults) > 0:
		return found, 0, cmp.Or(err, errors.Join(result.Faults...))
	case result.Solutions > 0:
		found.Verdict = exchange.Satisfiable
	case result.Stop == Complete:
		found.Verdict = exchange.Refuted
	case result.Stop == NoProof && len(result.Warnings) > 0:
		found.Verdict, found.Caveat = exchange.Refuted, result.Warnings[len(result.Warnings)-1]
	}
	return found, result.PathTicks + 1, nil
}
