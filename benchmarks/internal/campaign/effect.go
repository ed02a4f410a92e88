package campaign

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"example.com/portfolio/core"
	"example.com/portfolio/internal/options"
	"example.com/portfolio/strategies"
)

// Matters reports whether an option can change what a worker does, alone or in
// company, on a model without floats. Any option of which nothing is known here can.
func Matters(o options.Option, worker *options.Options, company bool) bool {
	switch o.Name {
	case "slack-limit", "row-strength", "tighten", "read-clauses", "row-conditions", "shrink-rows", "learn-both":
		return worker.LearnRows
	case "auxiliaries", "row-terms", "tight-rows", "row-effort":
		return worker.KeepsRows() || company // which sends it rows
	case "relax":
		return worker.RelaxEffort > 0 && !worker.LearnRows
	case "relax-effort":
		return worker.Relax || worker.LearnRows
	case "probe-conflicts":
		return worker.Method != options.Descent
	}
	prefix, _, _ := strings.Cut(o.Name, "-")
	switch {
	case o.Group == "linear" && (prefix == "relax" || strings.HasSuffix(o.Name, "-cuts") || o.Name == "gomory" || o.Name == "strong-branching"):
		return worker.Relaxes()
	case (o.Group == "methods" || o.Group == prefix) && slices.Contains(methods(), prefix):
		return string(worker.Method) == prefix
	}
	return o.Group != "sharing" || company
}

var methods = sync.OnceValue(func() []string {
	method, _ := options.Lookup("method") // which is in the table
	return method.Choices
})

// WorkerOptions returns the options with which a strategy runs under c's -f.
func (c Config) WorkerOptions(s strategies.Strategy, common core.Config) options.Options {
	opts := options.Default()
	if c.free {
		opts.Branching = options.AlternateBranching
	}
	options.Edits(s.Config(common)).ApplyTo(&opts)
	return opts
}

// Effect is the same for two configurations only if they make the same runs.
func (c Config) Effect() string {
	rest := fmt.Sprintf("%q %q %q %d %t %q", c.peer, c.binary, c.library, c.threads, c.free, c.flags)
	p, err := c.Portfolio()
	if len(p.Strategies) == 0 && c.threads == 1 && !c.free {
		p.Strategies = DefaultWorkers(c.threads, c.free)
	}
	// Another program has tables of its own, and the default's workers depend on the model.
	if err != nil || c.IsPeer() || c.binary != "" || len(p.Strategies) == 0 || slices.ContainsFunc(c.flags, changesWorkers) {
		return fmt.Sprintf("%s %q", rest, c.ownArgs())
	}
	company, effect := c.threads > 1 || len(p.Strategies) > 1, []string{rest}
	if company {
		effect = append(effect, p.Share.String())
	}
	for _, s := range p.Strategies {
		opts := c.WorkerOptions(s, p.Config)
		adapted := onFloats(opts, company)
		for _, o := range options.Table() {
			if value, _ := opts.Get(o.Name); value != o.Default && (Matters(o, &opts, company) || Matters(o, &adapted, company)) {
				effect = append(effect, o.Name+"="+value)
			}
		}
		effect = append(effect, ";")
	}
	return strings.Join(effect, " ")
}

// onFloats returns a worker's options as a model with continuous variables may change them.
func onFloats(opts options.Options, company bool) options.Options {
	if opts.RelaxFloats && (!company || opts.Method == options.Neighbourhoods) {
		opts.Relax, opts.RelaxEffort = true, 100
	}
	return opts
}

func changesWorkers(flag string) bool {
	name, _, _ := strings.Cut(strings.TrimPrefix(flag, "--"), "=")
	return isOption(name) || slices.Contains(settings, name) || name == "free-search"
}

// Distinct keeps the first of the configurations that have one effect, and makes the others its aliases.
func Distinct(configs []Config) (distinct []Config) {
	index := map[string]int{}
	for _, c := range configs {
		effect := c.Effect()
		if i, seen := index[effect]; seen {
			distinct[i].Aliases = append(slices.Clip(distinct[i].Aliases), c.Name)
		} else {
			index[effect], distinct = len(distinct), append(distinct, c)
		}
	}
	return distinct
}
