// Package report turns runs into the tables and plots of a paper.
package report

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.com/portfolio/benchmarks/internal/results"
	"example.com/portfolio/internal/spelling"
)

// Options choose what is reported.
type Options struct {
	Baselines   []string // names of configurations; none stands for the first
	AllVersions bool     // whether the earlier versions of a changed configuration or instance are shown too
	Stats       []string // statistics to tabulate besides the usual ones
}

// Study is a grid of runs: a column for each configuration, and a row for each
// case, which is an instance with a seed.
type Study struct {
	Notes  []string // what a reader must know, such as runs that were left out
	Faults []results.Fault

	columns   []*column
	baselines []*column
	instances []*instance
	cases     int
	complete  []int // the cases that every configuration ran
	wrong     map[*results.Run]bool
	stats     []string
	tables    map[string][]Table // by kind, once made
}

type column struct {
	results.Config
	index int
	all   []*results.Run // by case; nil where there is none
	runs  []*results.Run // those of the complete cases, on which alone configurations are compared
}

type instance struct {
	results.Instance
	cases     []int
	reference *results.Value // the best objective that is known or was reached
}

// NewStudy arranges runs, which are in the order in which they were written.
func NewStudy(runs []*results.Run, opts Options) (*Study, error) {
	if len(runs) == 0 {
		return nil, errors.New("there is no run to report")
	}
	s := &Study{stats: opts.Stats, wrong: map[*results.Run]bool{}, tables: map[string][]Table{}}
	s.arrange(runs, opts.AllVersions)
	s.Faults = results.Faults(s.Runs())
	for _, fault := range s.Faults {
		s.wrong[fault.Run] = fault.Wrong
	}
	s.findReferences()
	s.findComplete()
	s.noteUnchecked()
	return s, s.chooseBaselines(opts.Baselines)
}

// versions knows the latest digest of each name.
type versions map[string]string

// label returns the name to show, which for an earlier version has its digest.
func (v versions) label(name, digest string) string {
	if v[name] == digest {
		return name
	}
	return name + "@" + digest[:min(len(digest), 6)]
}

func (s *Study) arrange(runs []*results.Run, allVersions bool) {
	configs, sources := versions{}, versions{}
	for _, run := range runs {
		configs[run.Config.Name], sources[run.Instance.Name] = run.Config.Digest, run.Instance.Digest
	}
	type seeded struct {
		*instance
		seed uint64
	}
	columns, instances, cases := map[string]*column{}, map[string]*instance{}, map[seeded]int{}
	outdated, repeated := 0, 0
	for _, run := range runs {
		config, source := run.Config, run.Instance
		config.Name, source.Name = configs.label(config.Name, config.Digest), sources.label(source.Name, source.Digest)
		if !allVersions && (config.Name != run.Config.Name || source.Name != run.Instance.Name) {
			outdated++
			continue
		}
		if columns[config.Name] == nil {
			columns[config.Name] = &column{Config: config}
			s.columns = append(s.columns, columns[config.Name])
		}
		if instances[source.Name] == nil {
			instances[source.Name] = &instance{Instance: source}
			s.instances = append(s.instances, instances[source.Name])
		}
		c, i := columns[config.Name], instances[source.Name]
		i.Sense = cmp.Or(i.Sense, source.Sense)
		at, known := cases[seeded{i, run.Seed}]
		if !known {
			at, cases[seeded{i, run.Seed}] = s.cases, s.cases
			i.cases, s.cases = append(i.cases, at), s.cases+1
		}
		if c.grow(s.cases); c.all[at] != nil {
			repeated++
		}
		c.all[at] = run
		if len(config.Aliases) > len(c.Aliases) && config.Name == run.Config.Name {
			c.Aliases = config.Aliases // a later campaign had a larger grid
		}
	}
	orderByCampaign(s.columns)
	s.baselines = []*column{s.columns[0]}
	orderByNumbers(s.columns)
	slices.SortFunc(s.instances, func(a, b *instance) int {
		return cmp.Or(strings.Compare(a.Problem, b.Problem), strings.Compare(a.Name, b.Name))
	})
	for index, c := range s.columns {
		c.grow(s.cases)
		c.index = index
	}
	s.note(outdated, "runs of an earlier binary, option or instance of the same name are left out; --all-versions shows them.")
	s.note(repeated, "runs were made again, and only the later one of each counts.")
}

func (c *column) grow(cases int) { c.all = append(c.all, make([]*results.Run, cases-len(c.all))...) }

func (s *Study) note(count int, text string) {
	if count > 0 {
		s.Notes = append(s.Notes, fmt.Sprint(count, " ", text))
	}
}

// Runs returns the runs that count, by instance, seed and configuration.
func (s *Study) Runs() []*results.Run {
	var runs []*results.Run
	s.each(func(_ *instance, _ *column, run *results.Run) { runs = append(runs, run) })
	return runs
}

func (s *Study) each(visit func(*instance, *column, *results.Run)) {
	for _, i := range s.instances {
		for _, at := range i.cases {
			for _, c := range s.columns {
				if run := c.all[at]; run != nil {
					visit(i, c, run)
				}
			}
		}
	}
}

func (s *Study) findReferences() {
	s.each(func(i *instance, _ *column, run *results.Run) {
		if i.reference == nil && i.Known.HasObjective() {
			i.reference = &i.Best
		}
		if run.Objective != nil && !s.wrong[run] && (i.reference == nil || i.Sense.Better(*run.Objective, *i.reference)) {
			i.reference = run.Objective
		}
	})
}

func (s *Study) findComplete() {
	for _, c := range s.columns {
		c.runs = make([]*results.Run, s.cases)
	}
	lacking, unflattened := 0, 0
	for at := range s.cases {
		switch {
		case slices.ContainsFunc(s.columns, func(c *column) bool { return c.all[at] == nil }):
			lacking++
		case slices.ContainsFunc(s.columns, func(c *column) bool { return c.all[at].Status == results.NotFlattened }):
			unflattened++
		default:
			s.complete = append(s.complete, at)
			for _, c := range s.columns {
				c.runs[at] = c.all[at]
			}
		}
	}
	const leftOut = " No score, comparison or plot counts them; --only picks fewer configurations."
	s.note(lacking, fmt.Sprintf("of %d cases were not run by every configuration.%s", s.cases, leftOut))
	s.note(unflattened, fmt.Sprintf("of %d cases did not flatten for every configuration.%s", s.cases, leftOut))
}

func (s *Study) noteUnchecked() {
	count, example := 0, ""
	s.each(func(i *instance, c *column, run *results.Run) {
		if run.Check != nil && run.Check.Undecided != "" {
			count, example = count+1, fmt.Sprintf("%q on %q: %s", c.Name, i.Name, cut(run.Check.Undecided, 300))
		}
	})
	s.note(count, "runs of peers have solutions that could not be checked, such as "+example)
}

func (s *Study) chooseBaselines(names []string) error {
	if len(names) > 0 {
		s.baselines = nil
	}
	var known []string
	for _, c := range s.columns {
		known = append(known, c.Names()...)
	}
	for _, name := range names {
		c := s.column(name)
		if c == nil {
			return fmt.Errorf("there is no configuration %q%s; there are %q", name, spelling.Hint(name, known), known)
		}
		s.baselines = append(s.baselines, c)
	}
	return nil
}

// column returns the configuration of a name, or else the one that stands for it, or nil.
func (s *Study) column(name string) (found *column) {
	for _, c := range s.columns {
		if c.Name == name || found == nil && slices.Contains(c.Aliases, name) {
			found = c
		}
	}
	return found
}

// problems returns the instances of each problem.
func (s *Study) problems() (groups [][]*instance) {
	for n, i := range s.instances {
		if n == 0 || i.Problem != s.instances[n-1].Problem {
			groups = append(groups, nil)
		}
		groups[len(groups)-1] = append(groups[len(groups)-1], i)
	}
	return groups
}

// rivals returns the configurations that are compared with a baseline.
func (s *Study) rivals(baseline *column) []*column {
	return slices.DeleteFunc(slices.Clone(s.columns), func(c *column) bool { return c == baseline })
}

// Method says what was run, and where.
func (s *Study) Method() string {
	var solvers, limits, machines, compilers []string
	add := func(list *[]string, text string) {
		if !slices.Contains(*list, text) {
			*list = append(*list, text)
		}
	}
	for _, c := range s.columns {
		add(&solvers, c.Solver)
		add(&limits, fmt.Sprintf("%g s", c.TimeLimit))
	}
	seen := map[results.Machine]bool{}
	for _, run := range s.Runs() {
		if run.MiniZinc != "" {
			add(&compilers, run.MiniZinc)
		}
		if m := run.Machine; !seen[m] {
			seen[m] = true
			add(&machines, fmt.Sprintf("%s (%d-core, %s)", cmp.Or(m.CPU, "an unnamed processor"), m.Cores, m.Platform))
		}
	}
	if len(compilers) > 0 {
		solvers[len(solvers)-1] += ", with MiniZinc " + strings.Join(compilers, " and ") + ","
	}
	return fmt.Sprintf("%s on %d instances (%d cases with their seeds), with a limit of %s, on %s.",
		strings.Join(solvers, ", "), len(s.instances), s.cases, strings.Join(limits, " or "), strings.Join(machines, " and "))
}
