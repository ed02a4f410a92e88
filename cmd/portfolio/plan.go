package main

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/pflag"

	"example.com/portfolio/fzn"
	"example.com/portfolio/internal/ask"
	"example.com/portfolio/internal/cli"
	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/outfile"
)

// defaultWithin is the gap of alternatives when neither the model nor a flag gives one.
const defaultWithin = 0.1

// plan is what the command line asks beyond the model's own question.
type plan struct {
	start        start
	saveTo       string
	maxChanges   *int64
	alternatives int64
	within       *float64
	why          bool
	warnings     []string // about the flags
}

func (p *plan) declare(f *pflag.FlagSet) {
	f.StringVar(&p.start.path, "start", "", "start from the solution in `FILE`, repaired if need be")
	f.Func("max-changes", "change at most `N` values of the start", func(text string) error {
		p.maxChanges = new(int64)
		return cli.Into(p.maxChanges, parseCount)(text)
	})
	f.StringVar(&p.saveTo, "save", "", "write the best solution to `FILE`, for a later --start")
	f.Func("alternatives", "print `K` good solutions that are far apart", cli.Into(&p.alternatives, parseCount))
	f.Func("within", "let those be worse than the best by this `GAP` (default 10%)", func(text string) error {
		p.within = new(float64)
		return p.gapInto(p.within, "--within")(text)
	})
	f.BoolVar(&p.why, "why", false, "if there is no solution, print constraints that conflict")
}

// gapInto reads a gap, and warns of one that was probably meant as a percentage.
func (p *plan) gapInto(target *float64, flag string) func(string) error {
	return func(text string) (err error) {
		if *target, err = parseGap(text); err == nil && *target >= 1 && text[len(text)-1] != '%' {
			p.warnings = append(p.warnings, fmt.Sprintf("%s %s means %g%%; for %[2]s percent, write %[1]s %[2]s%%", flag, text, 100**target))
		}
		return err
	}
}

// inputs returns the files that no output may replace.
func (r *request) inputs() outfile.Guard {
	inputs := append(outfile.Guard{r.model, r.configFile, r.start.path}, r.source.files...)
	if r.model == "-" {
		inputs[0] = os.Stdin.Name()
	}
	return append(inputs, r.access.files()...)
}

// prepare reads the start, and makes sure before any search that the result can be saved.
func (r *request) prepare() error {
	if r.saveTo != "" {
		if err := r.inputs().Check(r.saveTo); err != nil {
			return err
		}
		if info, err := os.Stat(r.saveTo); err == nil && info.IsDir() {
			return fmt.Errorf("--save: %s is a directory", r.saveTo)
		}
		if _, err := os.Stat(filepath.Dir(r.saveTo)); err != nil {
			return fmt.Errorf("--save: %w", err)
		}
	}
	return r.start.read()
}

// applyTo puts the plan into the model, and returns warnings.
func (p *plan) applyTo(problem *fzn.Problem) ([]string, error) {
	warnings, err := p.start.hint(problem)
	if err != nil {
		return nil, err
	}
	warnings = append(problem.Warnings(), warnings...)
	m := modelOf(problem)
	if p.maxChanges != nil {
		if len(m.Search.Hints) == 0 {
			return nil, fmt.Errorf("--max-changes %d needs --start, or a warm_start in the model", *p.maxChanges)
		}
		first := m.NumConstraints()
		changes := ask.Hamming(m, m.Search.Hints)
		m.Post("int_le", 0, m.VarsArg(changes), m.VarsArg(m.Constant(*p.maxChanges)))
		m.Sources = append(m.Sources, model.Source{First: first, End: m.NumConstraints(), Name: fmt.Sprint("--max-changes ", *p.maxChanges)})
	}
	d := &m.Diversity
	if p.alternatives > 0 && d.Count == 0 {
		if d.Gap = defaultWithin; d.Aggregator == model.Sum {
			d.Aggregator = model.Least // a sum would let two of them lie close together
		}
	}
	if p.alternatives > 0 {
		d.Count = int(min(p.alternatives, 1<<30))
	}
	switch {
	case d.Count > 0 && p.within != nil:
		d.Gap = *p.within
	case d.Count == 0 && p.within != nil:
		warnings = append(warnings, "--within is ignored without --alternatives")
	case d.Count == 0 && (len(d.Measures) > 0 || d.Aggregator != model.Sum || d.Combinator != model.Sum):
		warnings = append(warnings, "the annotations of diversity are ignored without diversity_incremental or --alternatives")
	}
	return warnings, nil
}
