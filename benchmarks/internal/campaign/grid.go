package campaign

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"example.com/portfolio/core"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/options"
	"example.com/portfolio/sharing"
	"example.com/portfolio/strategies"
)

const maxConfigs = 10000

// Vary replaces each of our configurations by one for each value of an axis
// such as "slack-limit=0,1,4". Values that hold commas are separated by ";".
func Vary(configs []Config, axis string) ([]Config, error) {
	key, list, ok := strings.Cut(axis, "=")
	if !ok || list == "" {
		return nil, fmt.Errorf("write %q as NAME=VALUE,VALUE", axis)
	}
	separator := ","
	if strings.Contains(list, ";") {
		separator = ";"
	}
	var grid []Config
	for _, c := range configs {
		if c.IsPeer() {
			grid = append(grid, c)
			continue
		}
		for value := range strings.SplitSeq(strings.TrimSuffix(list, separator), separator) {
			value = strings.TrimSpace(value)
			varied, err := c.With(key, value)
			if err != nil {
				return nil, err
			}
			label := key + "=" + value
			if key == "strategies" {
				label = value
			}
			if varied.Name += " " + label; c.Name == Default().Name {
				varied.Name = label
			}
			grid = append(grid, varied)
		}
	}
	if len(grid) > maxConfigs {
		return nil, fmt.Errorf("the grid has more than %d configurations", maxConfigs)
	}
	return grid, nil
}

// Ablate follows each of our configurations by copies that lack one feature each:
// a switch that is on, an amount that may be 0, a value that a strategy changes, a
// kind of message, or a worker. What it cannot take away, it notes to log.
func Ablate(configs []Config, log io.Writer) ([]Config, error) {
	var all []Config
	for _, c := range configs {
		all = append(all, c)
		if c.IsPeer() {
			continue
		}
		p, err := c.Portfolio()
		if err != nil {
			return nil, err
		}
		a := ablation{Portfolio: p, base: c, parallel: c.threads > 1 || len(p.Strategies) > 1 || len(p.Strategies) == 0 && c.free}
		all = slices.Concat(all, a.withoutOptions(log), a.withoutMessages(), a.withoutWorkers())
	}
	return all, nil
}

// Portfolio returns what the solver will make of c's file and flags.
func (c Config) Portfolio() (p strategies.Portfolio, err error) {
	if c.file != "" {
		p, err = strategies.ReadFile(c.file)
	}
	if c.strategies != "" && err == nil {
		p.Strategies, err = strategies.ParseList(c.strategies)
	}
	if c.share != "" && err == nil {
		err = p.Share.Set(c.share)
	}
	p.Config = core.Config(options.Edits(p.Config).Then(c.options))
	return p, err
}

// WithPortfolio returns c running p, in place of any file, strategies and options.
func (c Config) WithPortfolio(p strategies.Portfolio) Config {
	names := make([]string, len(p.Strategies))
	for i, s := range p.Strategies {
		names[i] = s.String()
	}
	c.file, c.strategies, c.options, c.share = "", strings.Join(names, ","), options.Edits(p.Config), ""
	if p.Share != (sharing.Policy{}) {
		c.share = p.Share.String()
	}
	return c
}

type ablation struct {
	strategies.Portfolio
	base     Config
	parallel bool
}

func (a ablation) variant(label string, p strategies.Portfolio) Config {
	c := a.base.WithPortfolio(p)
	c.Name += " " + label
	return c
}

func (a ablation) withoutOptions(log io.Writer) (variants []Config) {
	var beyond []string
	for _, option := range options.Table() {
		for _, off := range offValues(option) {
			label := option.Name + "=" + off
			if option.Type == options.Bool {
				label = "no-" + option.Name
			}
			if !a.uses(a.Portfolio, option, off) {
				continue
			}
			if p := a.forcing(option, off); a.uses(p, option, off) {
				beyond = append(beyond, label)
			} else {
				variants = append(variants, a.variant(label, p))
			}
		}
	}
	if len(beyond) > 0 {
		fmt.Fprintf(log, "Note: %q is not run with %s, as default workers override these. Name the workers by --strategies.\n", a.base.Name, strings.Join(beyond, ", "))
	}
	return variants
}

// offValues returns the values at which an option adds nothing, or nothing to its default.
func offValues(o options.Option) []string {
	switch {
	case o.Type == options.Bool:
		return []string{"false"}
	case o.Type == options.Int && o.Min == 0:
		return slices.Compact([]string{o.Default, "0"})
	case slices.Contains(o.Choices, "never"):
		return slices.Compact([]string{o.Default, "never"})
	}
	return []string{o.Default}
}

// uses reports whether the option matters to some worker of p, and is not off there.
func (a ablation) uses(p strategies.Portfolio, option options.Option, off string) bool {
	workers := p.Strategies
	if len(workers) == 0 {
		workers = DefaultWorkers(a.base.threads, a.base.free)
	}
	return slices.ContainsFunc(workers, func(s strategies.Strategy) bool {
		opts := a.base.WorkerOptions(s, p.Config)
		value, _ := opts.Get(option.Name)
		return value != off && Matters(option, &opts, a.parallel)
	})
}

// forcing sets an option for every worker, over any override of its own.
func (a ablation) forcing(option options.Option, value string) strategies.Portfolio {
	p := a.Portfolio
	_ = p.Config.Set(option.Name, value) // a value from the table
	p.Strategies = slices.Clone(p.Strategies)
	for i, s := range p.Strategies {
		opts := a.base.WorkerOptions(s, p.Config)
		if held, _ := opts.Get(option.Name); held != value {
			p.Strategies[i], _ = s.With(option.Name, value)
		}
	}
	return p
}

func (a ablation) withoutMessages() []Config {
	var variants []Config
	for i, kind := range []string{"clauses", "rows", "bounds"} {
		p := a.Portfolio
		if off := []*bool{&p.Share.NoClauses, &p.Share.NoRows, &p.Share.NoBounds}[i]; a.parallel && !*off {
			*off = true
			variants = append(variants, a.variant("no-shared-"+kind, p))
		}
	}
	return variants
}

func (a ablation) withoutWorkers() []Config {
	if len(a.Strategies) < 2 {
		return nil
	}
	var variants []Config
	for i := range a.Strategies {
		p := a.Portfolio
		p.Strategies = slices.Delete(slices.Clone(p.Strategies), i, i+1)
		variants = append(variants, a.variant("no-worker-"+strconv.Itoa(i), p))
	}
	return variants
}

// DefaultWorkers returns the default portfolio for a model that calls for every kind of worker.
func DefaultWorkers(threads int, free bool) []strategies.Strategy {
	return strategies.Default(exchange.Shape{Optimises: true, HasSearch: true, ObjectiveTerms: 2}, threads, free)
}
