package benchmarks

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"example.com/portfolio/benchmarks/internal/campaign"
	"example.com/portfolio/benchmarks/internal/report"
	"example.com/portfolio/benchmarks/internal/results"
	"example.com/portfolio/benchmarks/internal/suite"
	"example.com/portfolio/benchmarks/internal/tune"
	"example.com/portfolio/internal/cgroup"
	"example.com/portfolio/internal/cli"
	"example.com/portfolio/internal/outfile"
	"example.com/portfolio/strategies"
)

const tuneUsage = `Usage: portfolio tune [flags] INSTANCES...

Searches for the portfolio that best suits the instances, and writes it as a file
for --config if it proves as good as the default on instances that were held out.
The same command resumes. INSTANCES are as for "portfolio bench".

  portfolio tune -p 4 --budget 10m --out tuned.toml models/
`

const (
	// The budget pays for this many runs of a portfolio that reach the default limit,
	// and must pay for at least leastRuns.
	usualRuns, leastRuns = 100, 10
	clusterCores         = 64
)

type tuneFlags struct {
	runFlags
	settings tune.Settings
	file     string
	holdOut  string
	start    string
}

// Tune is "portfolio tune". A crash or a wrong answer among the runs is an error,
// but a portfolio that does not beat the default is not.
func Tune(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	t, f := new(tuneFlags), cli.NewFlagSet("portfolio tune")
	f.IntVarP(&t.settings.Threads, "parallel", "p", cgroup.Cores(), "tune for `N` threads")
	f.DurationVar(&t.settings.Budget, "budget", 10*time.Minute, "the `DURATION` of all runs on --cores cores, which are 64 with --slurm")
	f.StringVar(&t.file, "out", "tuned.toml", "the portfolio `FILE` to write")
	f.StringVar(&t.Out, "runs", "", "the results `FILE` (default: beside the portfolio file)")
	f.FuncP("time-limit", "t", "stop each run after `MS` milliseconds, or a duration (default: so that the budget pays for 100)", cli.Into(&t.timeLimit, parseTimeLimit))
	f.Uint64VarP(&t.settings.Seed, "random-seed", "r", 0, "the `SEED` of the split and the search")
	f.StringVar(&t.holdOut, "hold-out", "problems", "hold out a third of the problems, if there are three, or of each one's instances: `problems|instances`")
	f.StringVar(&t.start, "start", "", "start from the portfolio in a `FILE`")
	f.Func("fix", "hold an option at a value, as in `presolve-probe=false`; may be repeated", t.fix)
	f.StringSliceVar(&t.settings.Searched, "search", nil, "change only a `LIST` of options, groups of options, and \"strategies\" for the choice of workers")
	t.declare(f)
	if err := cli.Parse(f, args, tuneUsage, stdout); err != nil {
		return err
	}
	if err := t.complete(stderr); err != nil {
		return err
	}
	instances, err := suite.Find(f.Args(), t.match, stderr)
	if err != nil {
		return err
	}
	guard, err := t.guardOutputs(t.file, append(f.Args(), t.start), instances, []campaign.Config{t.base})
	if err != nil {
		return err
	}
	c, err := t.open(stderr)
	if err != nil {
		return err
	}
	outcome, err := tune.Tune(ctx, func(ctx context.Context, trials []campaign.Trial) ([]*results.Run, error) {
		return c.Run(ctx, trials, unobserved{})
	}, instances, t.settings)
	if err := errors.Join(err, c.Close()); err != nil {
		return explainInterruption(ctx, err)
	}
	return errors.Join(t.conclude(outcome, guard, stdout), campaign.Verdict(outcome.All))
}

func (t *tuneFlags) fix(text string) (err error) {
	name, value, ok := strings.Cut(text, "=")
	if !ok {
		return fmt.Errorf("write %q as OPTION=VALUE", text)
	}
	t.settings.Fixed, err = t.settings.Fixed.With(name, value)
	return err
}

// unobserved leaves the talking to the tuner, whose runs come in many small batches.
type unobserved struct{}

func (unobserved) Begin(int, int)   {}
func (unobserved) Ran(*results.Run) {}

// complete checks the flags, and derives the settings that they leave open.
func (t *tuneFlags) complete(log io.Writer) (err error) {
	s := &t.settings
	if err := s.Check(); err != nil {
		return fmt.Errorf("--search: %w", err)
	}
	if t.start != "" {
		if s.Start, err = strategies.ReadFile(t.start); err != nil {
			return fmt.Errorf("--start: %w", err)
		}
	}
	s.Base, s.Log, s.HoldOutProblems = t.base, log, t.holdOut == "problems"
	if s.Cores = cmp.Or(t.Cores, cgroup.Cores()); t.onSlurm {
		s.Cores = cmp.Or(t.Cores, max(clusterCores, s.Threads))
	}
	t.Out = cmp.Or(t.Out, strings.TrimSuffix(t.file, ".toml")+".runs.jsonl")
	switch {
	case t.holdOut != "problems" && t.holdOut != "instances":
		return fmt.Errorf("--hold-out takes problems or instances, not %q", t.holdOut)
	case s.Threads < 1 || s.Threads > s.Cores:
		return fmt.Errorf("-p: a portfolio is confirmed by real runs, so it can have from 1 to %d threads here; use a larger machine, or --slurm", s.Cores)
	}
	// However many cores there are, the races are a series of steps.
	abreast := time.Duration(min(s.Cores/s.Threads, 2))
	s.TimeLimit = cmp.Or(t.timeLimit, (s.Budget / usualRuns * abreast).Truncate(time.Millisecond))
	if s.TimeLimit < time.Millisecond || s.Budget/leastRuns*abreast < s.TimeLimit {
		return fmt.Errorf("--budget: %v is too short to tune with a time limit of %v; raise it, or lower -t", s.Budget, s.TimeLimit)
	}
	return nil
}

func (t *tuneFlags) conclude(outcome tune.Outcome, guard outfile.Guard, stdout io.Writer) error {
	study, err := t.studyOf(outcome.HeldOut, report.Options{Baselines: []string{tune.DefaultName}})
	if err != nil {
		return err
	}
	if outcome.Untried > 0 {
		study.Notes = append(study.Notes, fmt.Sprintf("the budget did not reach %d of the held-out instances.", outcome.Untried))
	}
	tables, err := study.Tables([]string{"faults", "outcomes", "scores", "comparison", "problems"})
	if err != nil {
		return err
	}
	flags := fmt.Sprintf("-p %d", t.settings.Threads)
	if t.base.IsFree() {
		flags += " -f"
	}
	chosen, verdict := choose(study, outcome)
	if err := guard.WriteFile(t.file, portfolioFile(fmt.Sprintf("Tuned for %s. %s", flags, verdict), outcome, chosen)); err != nil {
		return err
	}
	return show(stdout, fmt.Sprintf("Held out: %s\n%s\nRun it with: portfolio %s --config %s MODEL.fzn\n", study.Text(tables), verdict, flags, t.file))
}
