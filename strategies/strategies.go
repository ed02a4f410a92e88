// Package strategies names the ways in which a worker can search, and combines
// them into portfolios.
//
// A strategy is written as one or more names joined by "+", and then any
// overrides of single options: "llg", "llg+lns", "llg:slack-limit=1:minimise=false".
package strategies

import (
	"errors"
	"fmt"
	"iter"
	"strings"

	"example.com/portfolio/core"
	"example.com/portfolio/internal/options"
	"example.com/portfolio/internal/spelling"
)

// named is the table of strategies. Each is an edit of the default options.
var named = []struct{ name, edits, help string }{
	{"lcg", "learn-rows=false", "learn a clause from each conflict"},
	{"llg", "learn-rows=true", "learn a linear inequality, or else a clause"},
	{"llg-noclauses", "learn-rows=true keep-clauses=false", "as llg, but forget each clause after its one push"},
	{"llg-slack", "learn-rows=true slack-limit=1", "as llg, but combine only explanations of low slack"},
	{"llg-strong", "learn-rows=true tighten=true read-clauses=true row-conditions=true tight-rows=true shrink-rows=true learn-both=true row-effort=3 relax-effort=3", "as llg, with every extension that pays"},
	{"lp", "relax=true relax-effort=3 row-effort=3", "solve the linear relaxation beside the search, and learn the rows that it proves"},
	{"mip", "relax=true relax-effort=100 relax-leads=true branching=activity restarts=stable", "branch and cut: solve the relaxation at every node, and branch by its pseudo-costs"},
	{"best-bound", "relax=true relax-effort=100 relax-leads=true branching=activity restarts=stable method=best-bound", "as mip, but always split where the bound is least"},
	{"free", "branching=activity", "ignore the model's search and branch on activity"},
	{"lns", "method=lns branching=activity", "search neighbourhoods of the best solution"},
	{"core", "method=core branching=activity", "raise the proven bound by unsatisfiable cores"},
	{"bisect", "method=bisect branching=activity", "guess objectives between the bound and the best solution"},
	{"local", "method=local branching=activity", "move among assignments that may violate constraints"},
	{"tree", "method=tree branching=activity restarts=stable guided=false", "search the leaves of a tree that all such workers share"},
	{"quick", "restarts=quick branching=activity", "restart every few conflicts"},
}

// Names yields the name of each strategy with a line that describes it.
func Names() iter.Seq2[string, string] {
	return func(yield func(name, help string) bool) {
		for _, n := range named {
			if !yield(n.name, n.help) {
				return
			}
		}
	}
}

// Strategy is the configuration of one worker. The zero value changes no option.
type Strategy struct {
	names     string
	base      options.Edits // what the names stand for
	overrides options.Edits
}

// Parse reads a strategy such as "llg+lns:slack-limit=1".
func Parse(text string) (Strategy, error) {
	parts := strings.Split(text, ":")
	s, err := compose(parts[0])
	if err != nil {
		return Strategy{}, err
	}
	for _, override := range parts[1:] {
		name, value, ok := strings.Cut(override, "=")
		if !ok {
			return Strategy{}, fmt.Errorf("strategy %q: write the override %q as option=value", text, override)
		}
		if s, err = s.With(strings.TrimSpace(name), strings.TrimSpace(value)); err != nil {
			return Strategy{}, fmt.Errorf("strategy %q: %w", text, err)
		}
	}
	return s, nil
}

// ParseList reads strategies separated by commas.
func ParseList(text string) ([]Strategy, error) {
	var list []Strategy
	for item := range strings.SplitSeq(text, ",") {
		s, err := Parse(item)
		if err != nil {
			return nil, err
		}
		list = append(list, s)
	}
	return list, nil
}

// compose lays the strategies named in "a+b" over each other.
func compose(text string) (Strategy, error) {
	var s Strategy
	names := strings.Split(text, "+")
	for i := range names {
		names[i] = strings.TrimSpace(names[i])
		edits, err := lookup(names[i])
		if err != nil {
			return Strategy{}, err
		}
		s.base = s.base.Then(edits)
	}
	s.names = strings.Join(names, "+")
	return s, nil
}

func lookup(name string) (options.Edits, error) {
	var known []string
	for _, n := range named {
		if n.name == name {
			return parseEdits(n.edits)
		}
		known = append(known, n.name)
	}
	choices := "the strategies are " + strings.Join(known, ", ")
	switch {
	case name == "":
		return options.Edits{}, errors.New("the name of a strategy is missing; " + choices)
	case strings.Contains(name, "="):
		return options.Edits{}, fmt.Errorf("%q is not a strategy; an override follows a name and a colon, as in llg:slack-limit=1", name)
	}
	return options.Edits{}, fmt.Errorf("unknown strategy %q%s; %s", name, spelling.Hint(name, known), choices)
}

func parseEdits(text string) (edits options.Edits, err error) {
	for edit := range strings.FieldsSeq(text) {
		name, value, _ := strings.Cut(edit, "=")
		if edits, err = edits.With(name, value); err != nil {
			break
		}
	}
	return edits, err
}

// With returns s with one option overridden, or says why it cannot be.
func (s Strategy) With(name, value string) (Strategy, error) {
	option, err := options.Lookup(name)
	if err != nil {
		return s, err
	}
	if option.WholeRun {
		return s, fmt.Errorf("option %s applies to the whole run, not to one worker: give it as --%[1]s or under [options]", name)
	}
	s.overrides, err = s.overrides.With(name, value)
	return s, err
}

// Config returns the worker's options. Those common to the whole run take
// precedence over the named strategies, and the overrides over both.
func (s Strategy) Config(common core.Config) core.Config {
	return core.Config(s.base.Then(options.Edits(common)).Then(s.overrides))
}

// String returns the strategy as Parse reads it.
func (s Strategy) String() string {
	text := s.name()
	for _, edit := range s.overrides.List() {
		text += ":" + edit.Name + "=" + edit.Value
	}
	return text
}

func (s Strategy) name() string {
	if s.names == "" {
		return named[0].name // which is the default options
	}
	return s.names
}
