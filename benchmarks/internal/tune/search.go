package tune

import (
	"math/rand/v2"
	"slices"
	"strconv"

	"example.com/portfolio/core"
	"example.com/portfolio/internal/options"
	"example.com/portfolio/strategies"
)

// starters returns the workers that the search begins with: each named strategy,
// and those that follow the model's search also without it.
func starters() (workers []strategies.Strategy) {
	for name := range strategies.Names() {
		s, _ := strategies.Parse(name) // a name from the table
		if optionsOf(s, core.Config{}).Branching == options.ModelBranching && name != "lcg" {
			unguided, _ := strategies.Parse(name + "+free")
			workers = append(workers, unguided)
		}
		workers = append(workers, s)
	}
	return workers
}

func optionsOf(s strategies.Strategy, common core.Config) options.Options {
	return options.Edits(s.Config(common)).Options()
}

func pick[T any](list []T, rng *rand.Rand) T { return list[rng.IntN(len(list))] }

// ofWholeRun reports whether only a run of the whole portfolio can judge the option.
func ofWholeRun(o options.Option) bool { return o.WholeRun || o.Group == "sharing" }

// mutateWorker changes one or a few of the options that matter to a lone worker.
func mutateWorker(s strategies.Strategy, common core.Config, rng *rand.Rand) strategies.Strategy {
	for more := true; more; more = rng.IntN(2) == 0 {
		opts := optionsOf(s, common)
		o := pick(slices.DeleteFunc(slices.Clone(options.Table()), func(o options.Option) bool {
			return ofWholeRun(o) || o.Group == "linear" && !opts.KeepsRows() && o.Name != "learn-rows"
		}), rng)
		s, _ = s.With(o.Name, otherValue(o, &opts, rng)) // a valid value, for one worker
	}
	return s
}

// mutatePortfolio replaces a worker by one of the spares, or changes an option of the whole run.
func mutatePortfolio(p strategies.Portfolio, spares []strategies.Strategy, rng *rand.Rand) strategies.Portfolio {
	p.Strategies = slices.Clone(p.Strategies)
	worker := &p.Strategies[rng.IntN(len(p.Strategies))]
	switch rng.IntN(3) {
	case 0:
		*worker = pick(spares, rng)
	case 1:
		*worker = mutateWorker(*worker, p.Config, rng)
	default:
		o := pick(slices.DeleteFunc(slices.Clone(options.Table()), func(o options.Option) bool { return !ofWholeRun(o) }), rng)
		opts := options.Edits(p.Config).Options()
		_ = p.Config.Set(o.Name, otherValue(o, &opts, rng)) // a valid value
	}
	return p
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
