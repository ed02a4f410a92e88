package benchmarks

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"runtime"
	"strings"
	"time"

	"example.com/portfolio/benchmarks/internal/campaign"
	"example.com/portfolio/benchmarks/internal/report"
	"example.com/portfolio/benchmarks/internal/results"
	"example.com/portfolio/benchmarks/internal/suite"
	"example.com/portfolio/benchmarks/internal/tune"
	"example.com/portfolio/internal/cli"
	"example.com/portfolio/internal/outfile"
)

const tuneUsage = `Usage: portfolio tune [flags] INSTANCES...

Searches for the portfolio that best suits the instances, writes it as a file for
--config, and compares it with the default on instances that it held out. The same
command resumes. INSTANCES are as for "portfolio bench".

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
}

// Tune is "portfolio tune". A crash or a wrong answer among the runs is an error,
// but a portfolio that does not beat the default is not.
func Tune(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	t, f := new(tuneFlags), cli.NewFlagSet("portfolio tune")
	f.IntVarP(&t.settings.Threads, "parallel", "p", runtime.GOMAXPROCS(0), "tune for `N` threads")
	f.DurationVar(&t.settings.Budget, "budget", 10*time.Minute, "the `DURATION` of all runs on --cores cores, which are 64 with --slurm")
	f.StringVar(&t.file, "out", "tuned.toml", "the portfolio `FILE` to write")
	f.StringVar(&t.Out, "runs", "", "the results `FILE` (default: beside the portfolio file)")
	f.FuncP("time-limit", "t", "stop each run after `MS` milliseconds, or a duration (default: so that the budget pays for 100)", cli.Into(&t.timeLimit, parseTimeLimit))
	f.Uint64VarP(&t.settings.Seed, "random-seed", "r", 0, "the `SEED` of the split and the search")
	f.StringVar(&t.holdOut, "hold-out", "problems", "hold out a third of the problems, if there are three, or of each one's instances: `problems|instances`")
	t.declare(f)
	if err := cli.Parse(f, args, tuneUsage, stdout); err != nil {
		return err
	}
	if err := t.complete(stderr); err != nil {
		return err
	}
	instances, err := suite.Find(f.Args(), t.match)
	if err != nil {
		return err
	}
	guard, err := t.guardOutputs(t.file, f.Args(), instances, []campaign.Config{t.base})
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

// unobserved leaves the talking to the tuner, whose runs come in many small batches.
type unobserved struct{}

func (unobserved) Begin(int, int)   {}
func (unobserved) Ran(*results.Run) {}

// complete checks the flags, and derives the settings that they leave open.
func (t *tuneFlags) complete(log io.Writer) error {
	s := &t.settings
	s.Base, s.Log, s.HoldOutProblems = t.base, log, t.holdOut == "problems"
	if s.Cores = cmp.Or(t.Cores, runtime.GOMAXPROCS(0)); t.onSlurm {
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
	flags, verdict := fmt.Sprintf("-p %d", t.settings.Threads), judge(study.Comparison())
	if t.base.IsFree() {
		flags += " -f"
	}
	file := bytes.NewBufferString(fmt.Sprintf("# Tuned for %s. %s\n", flags, verdict))
	if err := outcome.Portfolio.Write(file); err != nil {
		return err
	}
	if err := guard.WriteFile(t.file, file.Bytes()); err != nil {
		return err
	}
	fmt.Fprintf(stdout, "Held out: %s\n%s\nRun it with: portfolio %s --config %s MODEL.fzn\n", study.Text(tables), verdict, flags, t.file)
	return nil
}

// judge says whether the tuned portfolio won, and whether that could be chance.
func judge(c report.Comparison) string {
	figures := fmt.Sprintf("score %.2f", c.Score.Value)
	if !math.IsNaN(c.Time.Value) {
		figures += fmt.Sprintf(", time %.2f", c.Time.Value)
	}
	switch {
	case c.Score.Value <= 0.5 || c.Time.Value >= 1:
		return "On the held-out instances it did NOT beat the default (" + figures + "): keep the default."
	case c.Score.Low > 0.5 || c.Time.High < 1:
		return "On the held-out instances it beat the default (" + figures + ")."
	}
	return "On the held-out instances it led the default (" + figures + "), but by no more than chance could give."
}
