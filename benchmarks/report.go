package benchmarks

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"example.com/portfolio/benchmarks/internal/report"
	"example.com/portfolio/benchmarks/internal/results"
	"example.com/portfolio/internal/cli"
	"example.com/portfolio/internal/outfile"
	"example.com/portfolio/internal/spelling"
)

const reportUsage = `Usage: portfolio report [flags] RESULTS...

Prints tables on the runs in results files, and writes them with plots as a page,
as Markdown, LaTeX or CSV.

  portfolio report runs.jsonl --baseline lcg --html report.html
`

type reportFlags struct {
	report.Options
	match, only         *regexp.Regexp
	tables              []string
	html, markdown, csv string
	latex               string
	plotDir             string
	plots               []string
	guard               outfile.Guard
}

// Report is "portfolio report". A crash or a wrong answer among the runs is an
// error, which it returns after writing all that was asked for.
func Report(_ context.Context, args []string, stdout, _ io.Writer) error {
	r, f := &reportFlags{match: regexp.MustCompile(""), only: regexp.MustCompile("")}, cli.NewFlagSet("portfolio report")
	f.StringArrayVar(&r.Baselines, "baseline", nil, "compare with the configuration of this `NAME` (default: the first); may be repeated")
	f.StringVar(&r.html, "html", "", "write one self-contained page to a `FILE`")
	f.StringVar(&r.markdown, "markdown", "", "write the tables as Markdown to a `FILE`, or with - in place of the terminal's")
	f.StringVar(&r.latex, "latex", "", "write the tables as LaTeX to a `FILE`")
	f.StringVar(&r.csv, "csv", "", "write the runs to a `FILE`, and each table to one beside it")
	f.StringVar(&r.plotDir, "plots", "", "write every plot as SVG and PDF into `DIR`")
	f.StringArrayVar(&r.plots, "plot", nil, "write one plot, as in `cactus=FILE.svg` or FILE.pdf; may be repeated")
	f.StringSliceVar(&r.tables, "tables", nil, "a `LIST` of the tables to give, from "+strings.Join(report.TableKinds(), ", "))
	f.StringSliceVar(&r.Stats, "stat", nil, "also tabulate a `LIST` of statistics, or of ratios such as propagations/failures")
	f.Func("match", "only the instances whose names match a `PATTERN`", cli.Into(&r.match, regexp.Compile))
	f.Func("only", "only the configurations whose names match a `PATTERN`", cli.Into(&r.only, regexp.Compile))
	f.BoolVar(&r.AllVersions, "all-versions", false, "also show the runs from before a binary, an option or an instance changed")
	if err := cli.Parse(f, args, reportUsage, stdout); err != nil {
		return err
	}
	r.guard = f.Args()
	if err := cmp.Or(r.guard.Check(r.html), r.guard.Check(r.markdown), r.guard.Check(r.latex), r.guard.Check(r.csv)); err != nil {
		return err
	}
	study, err := r.read(f.Args())
	if err != nil {
		return err
	}
	if err := r.write(study, stdout); err != nil || len(study.Faults) == 0 {
		return err
	}
	return fmt.Errorf("FAULTS in %d runs, the first being %s", len(study.Faults), study.Faults[0])
}

func (r *reportFlags) read(paths []string) (*report.Study, error) {
	if len(paths) == 0 {
		return nil, errors.New("name the results file that \"portfolio bench\" wrote")
	}
	var runs []*results.Run
	var notes []string
	for _, path := range paths {
		torn, err := results.ReadFile(path, func(run *results.Run) {
			if r.match.MatchString(run.Instance.Name) && slices.ContainsFunc(run.Config.Names(), r.only.MatchString) {
				runs = append(runs, run)
			}
		})
		if err != nil {
			return nil, err
		}
		if len(torn) > 0 {
			notes = append(notes, fmt.Sprintf("%d lines of %s, from line %d, are cut short or damaged, and hold no run.", len(torn), filepath.Base(path), torn[0]))
		}
	}
	study, err := report.NewStudy(runs, r.Options)
	if err != nil {
		return nil, err
	}
	study.Notes = append(study.Notes, notes...)
	return study, nil
}

// write gives every output that the flags ask for. The terminal gets the short tables.
func (r *reportFlags) write(study *report.Study, stdout io.Writer) error {
	kinds := func(unless ...string) []string {
		if len(r.tables) > 0 {
			return r.tables
		}
		return slices.DeleteFunc(report.TableKinds(), func(kind string) bool { return slices.Contains(unless, kind) })
	}
	short, err := study.Tables(kinds("problems", "instances", "configurations"))
	if err != nil {
		return err
	}
	all, _ := study.Tables(kinds())
	medium, _ := study.Tables(kinds("instances"))
	shown := study.Text(short)
	if r.markdown == "-" {
		shown = study.Markdown(medium)
	}
	failures := []error{show(stdout, shown)}
	if r.markdown != "" && r.markdown != "-" {
		failures = append(failures, r.guard.WriteFile(r.markdown, []byte(study.Markdown(medium))))
	}
	if r.latex != "" {
		failures = append(failures, r.guard.WriteFile(r.latex, []byte(study.LaTeX(medium))))
	}
	if r.csv != "" {
		failures = append(failures, r.writeCSV(study, all))
	}
	if r.html != "" || r.plotDir != "" || len(r.plots) > 0 {
		plots := study.Plots()
		if r.html != "" {
			page, err := study.HTML(all, plots)
			failures = append(failures, cmp.Or(err, r.guard.WriteFile(r.html, page)))
		}
		failures = append(failures, r.writePlots(plots))
	}
	return errors.Join(failures...)
}

func (r *reportFlags) writeCSV(study *report.Study, tables []report.Table) error {
	err := r.guard.WriteFile(r.csv, study.RunsCSV())
	written := map[string]int{}
	for _, table := range tables {
		name := table.Kind
		if written[table.Kind]++; written[table.Kind] > 1 {
			name += fmt.Sprint("-", written[table.Kind]) // for a further baseline
		}
		err = cmp.Or(err, r.guard.WriteFile(strings.TrimSuffix(r.csv, ".csv")+"-"+name+".csv", table.CSV()))
	}
	return err
}

func (r *reportFlags) writePlots(plots []report.Plot) error {
	wishes := slices.Clone(r.plots)
	var ids []string
	for _, plot := range plots {
		if ids = append(ids, plot.ID); r.plotDir != "" {
			wish := plot.ID + "=" + filepath.Join(r.plotDir, plot.ID)
			wishes = append(wishes, wish+".svg", wish+".pdf")
		}
	}
	for _, wish := range wishes {
		id, path, _ := strings.Cut(wish, "=")
		i := slices.Index(ids, id)
		if i < 0 {
			return fmt.Errorf("--plot: there is no plot %q%s; these runs give %s", id, spelling.Hint(id, ids), strings.Join(ids, ", "))
		}
		draw := map[string]func() ([]byte, error){".svg": plots[i].SVG, ".pdf": plots[i].PDF}[strings.ToLower(filepath.Ext(path))]
		if draw == nil {
			return fmt.Errorf("--plot: write %q as %s=FILE.svg or %[2]s=FILE.pdf", wish, id)
		}
		picture, err := draw()
		if err == nil {
			err = r.guard.WriteFile(path, picture)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
