package tune

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"example.com/portfolio/benchmarks/internal/campaign"
	"example.com/portfolio/core"
	"example.com/portfolio/internal/options"
	"example.com/portfolio/internal/spelling"
	"example.com/portfolio/strategies"
)

// Space is what a tuning may change. The zero value is everything, from the default.
type Space struct {
	Start strategies.Portfolio
	Fixed options.Edits // for every worker of every run
	// Searched holds options, groups of them, and "strategies" for the choice of
	// workers. If it is empty, all of those are.
	Searched []string
}

const workersName = "strategies"

// Check says why there is nothing to search.
func (s Space) Check() error {
	known := []string{workersName}
	for _, o := range options.Table() {
		known = append(known, o.Name, o.Group)
	}
	for _, name := range s.Searched {
		if !slices.Contains(known, name) {
			return fmt.Errorf("%q is neither an option nor a group of them%s; \"portfolio strategies\" lists both", name, spelling.Hint(name, known))
		}
		if s.Fixed.Has(name) {
			return fmt.Errorf("%s cannot be both fixed and searched", name)
		}
	}
	if !s.picksWorkers() && !slices.ContainsFunc(options.Table(), s.searches) {
		return errors.New("every option that it names is fixed")
	}
	return nil
}

func (s Space) picksWorkers() bool {
	return len(s.Searched) == 0 || slices.Contains(s.Searched, workersName)
}

func (s Space) searches(o options.Option) bool {
	return !s.Fixed.Has(o.Name) && (len(s.Searched) == 0 || slices.Contains(s.Searched, o.Name) || slices.Contains(s.Searched, o.Group))
}

// fix lays the fixed options over a portfolio, and over its workers' own.
func (s Space) fix(p strategies.Portfolio) strategies.Portfolio {
	p.Config, p.Strategies = core.Config(options.Edits(p.Config).Then(s.Fixed)), slices.Clone(p.Strategies)
	for i, worker := range p.Strategies {
		parts := slices.DeleteFunc(strings.Split(worker.String(), ":"), func(part string) bool {
			name, _, isOverride := strings.Cut(part, "=")
			return isOverride && s.Fixed.Has(name)
		})
		p.Strategies[i], _ = strategies.Parse(strings.Join(parts, ":")) // what is left of a valid one
	}
	return p
}

// Default is the default portfolio under the fixed options.
func (s Space) Default() strategies.Portfolio { return s.fix(strategies.Portfolio{}) }

// team returns the starting portfolio with other workers.
func (s Space) team(workers ...strategies.Strategy) strategies.Portfolio {
	p := s.Start
	p.Strategies = workers
	return s.fix(p)
}

// starters returns the named strategies, with which the search begins. The first are the most
// unlike each other, so that one of them is likely fast, and caps the times of the rest.
func starters() []strategies.Strategy {
	workers, _ := strategies.ParseList("free,llg-strong+free,mip,llg+free") // names from the table
	for name := range strategies.Names() {
		s, _ := strategies.Parse(name)
		workers = append(workers, s)
	}
	return workers
}

// helpers returns the starters of another method than plain descent. Alone they
// may lose every race, and yet speed a team.
func helpers() []strategies.Strategy {
	return slices.DeleteFunc(starters(), func(s strategies.Strategy) bool { return optionsOf(s, core.Config{}).Method == options.Descent })
}

func optionsOf(s strategies.Strategy, common core.Config) options.Options {
	return options.Edits(s.Config(common)).Options()
}

func pick[T any](list []T, rng *rand.Rand) T { return list[rng.IntN(len(list))] }

// ofWholeRun reports whether only a run of the whole portfolio can judge the option.
func ofWholeRun(o options.Option) bool { return o.WholeRun || o.Group == "sharing" }

// pickOption returns a searched option that is wanted, if there is one.
func (t *tuner) pickOption(wanted func(options.Option) bool) (options.Option, bool) {
	open := slices.DeleteFunc(slices.Clone(options.Table()), func(o options.Option) bool { return !t.searches(o) || !wanted(o) })
	if len(open) == 0 {
		return options.Option{}, false
	}
	return pick(open, t.rng), true
}

// breedWorker returns a mutation of a worker or, as often, its combination with a name.
func (t *tuner) breedWorker(s strategies.Strategy, common core.Config) strategies.Strategy {
	if t.rng.IntN(2) == 0 {
		return t.mutateWorker(s, common, false)
	}
	return combine(s, pick(slices.Sorted(maps.Keys(maps.Collect(strategies.Names()))), t.rng))
}

// combine adds a name to those of a strategy, and drops those that it leaves without effect.
func combine(s strategies.Strategy, name string) strategies.Strategy {
	parts := strings.Split(s.String(), ":")
	with := func(names []string) strategies.Strategy {
		parts[0] = strings.Join(names, "+")
		combined, _ := strategies.Parse(strings.Join(parts, ":")) // names from the table
		return combined
	}
	names := append(strings.Split(parts[0], "+"), name)
	wanted := optionsOf(with(names), core.Config{})
	for i := len(names) - 2; i >= 0; i-- {
		if fewer := slices.Delete(slices.Clone(names), i, i+1); optionsOf(with(fewer), core.Config{}) == wanted {
			names = fewer
		}
	}
	return with(names)
}

// mutateWorker changes one or a few of the options that matter to a worker. Those of the
// search come up more often, since they matter on every model.
func (t *tuner) mutateWorker(s strategies.Strategy, common core.Config, company bool) strategies.Strategy {
	for more := true; more; more = t.rng.IntN(2) == 0 {
		opts := t.Base.WorkerOptions(s, common)
		matters := func(o options.Option) bool { return !o.WholeRun && campaign.Matters(o, &opts, company) }
		o, ok := t.pickOption(func(o options.Option) bool { return o.Group == "search" && matters(o) })
		if !ok || t.rng.IntN(2) == 0 {
			o, ok = t.pickOption(matters)
		}
		if ok {
			s, _ = s.With(o.Name, otherValue(o, &opts, t.rng)) // a valid value, for one worker
		}
	}
	return s
}

// maxExtraWorkers is how many more than the default's a portfolio may grow to.
const maxExtraWorkers = 2

// mutatePortfolio changes an option for all or one worker, or replaces, adds or
// drops a worker. The change may have no effect.
func (t *tuner) mutatePortfolio(p strategies.Portfolio, spares []strategies.Strategy) strategies.Portfolio {
	workers := slices.Clone(p.Strategies)
	if len(workers) == 0 {
		workers = t.defaultWorkers()
	}
	moves, at, company := 2, t.rng.IntN(len(workers)), t.Threads > 1 || len(workers) > 1
	if t.picksWorkers() {
		moves = 5
	}
	switch move := t.rng.IntN(moves); {
	case move == 0:
		return t.mutateCommon(p, workers, company)
	case move == 1:
		mutated := t.mutateWorker(workers[at], p.Config, company)
		if mutated.String() == workers[at].String() {
			return p
		}
		workers[at] = mutated
	case move == 2 && len(workers) > 1:
		workers = slices.Delete(workers, at, at+1)
	case move == 3 && len(workers) < len(t.defaultWorkers())+maxExtraWorkers:
		workers = append(workers, pick(spares, t.rng))
	default:
		workers[at] = pick(spares, t.rng)
	}
	p.Strategies = workers
	return t.fix(p)
}

// mutateCommon changes an option of the whole run, or any that the user has named.
func (t *tuner) mutateCommon(p strategies.Portfolio, workers []strategies.Strategy, company bool) strategies.Portfolio {
	var held []*options.Options
	for _, s := range workers {
		held = append(held, new(t.Base.WorkerOptions(s, p.Config)))
	}
	o, ok := t.pickOption(func(o options.Option) bool {
		return (ofWholeRun(o) || len(t.Searched) > 0) && slices.ContainsFunc(held, func(opts *options.Options) bool { return campaign.Matters(o, opts, company) })
	})
	if opts := options.Edits(p.Config).Options(); ok {
		_ = p.Config.Set(o.Name, otherValue(o, &opts, t.rng)) // a valid value
	}
	return p
}

// defaultWorkers returns the default's workers, without those that need an objective if none was seen.
func (t *tuner) defaultWorkers() []strategies.Strategy {
	workers := campaign.DefaultWorkers(t.Threads, t.Base.IsFree())
	if t.optimises {
		return workers
	}
	return slices.DeleteFunc(workers, func(s strategies.Strategy) bool { return optionsOf(s, core.Config{}).Method != options.Descent })
}

// otherValue returns a value that opts does not have, if it soon finds one. Half
// the time a number is scaled, as good values lie near good values.
func otherValue(o options.Option, opts *options.Options, rng *rand.Rand) string {
	held, _ := opts.Get(o.Name)
	for range 20 {
		value := o.Random(rng)
		if n, err := strconv.ParseInt(held, 10, 64); err == nil && n > 0 && rng.IntN(2) == 0 {
			scaled := int64(min(float64(n)*pick([]float64{0.25, 0.5, 2, 4}, rng), float64(o.Max)))
			value = strconv.FormatInt(min(max(scaled, o.Min), o.Max), 10)
		}
		if value != held {
			return value
		}
	}
	return held
}
