package campaign

import (
	"fmt"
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
// a switch that is on, a value that a strategy changes, a kind of message, or a worker.
func Ablate(configs []Config) ([]Config, error) {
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
		a := ablation{Portfolio: p, base: c, parallel: c.threads > 1 || len(p.Strategies) > 1}
		all = slices.Concat(all, a.withoutOptions(), a.withoutMessages(), a.withoutWorkers())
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

func (a ablation) withoutOptions() []Config {
	var variants []Config
	for _, option := range options.Table() {
		off, label := option.Default, option.Name+"="+option.Default
		if option.Type == options.Bool {
			off, label = "false", "no-"+option.Name
		}
		if a.uses(option, off) {
			variants = append(variants, a.variant(label, a.forcing(option, off)))
		}
	}
	return variants
}

// uses reports whether the option matters to some worker, and is not off there.
func (a ablation) uses(option options.Option, off string) bool {
	if option.Group == "sharing" && !a.parallel {
		return false
	}
	workers := a.Strategies
	if len(workers) == 0 {
		workers = DefaultWorkers(a.base.threads, a.base.free)
	}
	return slices.ContainsFunc(workers, func(s strategies.Strategy) bool {
		opts := options.Edits(s.Config(a.Config)).Options()
		value, _ := opts.Get(option.Name)
		return value != off && (option.Group != "linear" || opts.KeepsRows())
	})
}

// forcing sets an option for every worker, over any override of its own.
func (a ablation) forcing(option options.Option, value string) strategies.Portfolio {
	p := a.Portfolio
	_ = p.Config.Set(option.Name, value) // a value from the table
	p.Strategies = slices.Clone(p.Strategies)
	for i, s := range p.Strategies {
		opts := options.Edits(s.Config(p.Config)).Options()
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
