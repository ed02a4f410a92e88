// Package benchmarks holds the commands that take a researcher from a folder of
// models to the tables and plots of a paper. Each function takes the arguments
// that follow its name on the command line of "portfolio", and returns
// pflag.ErrHelp after printing its help.
//
// Runs are made by starting the running program again as a solver, unless the
// flag --binary names one.
package benchmarks

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"syscall"
	"time"

	"github.com/spf13/pflag"

	"example.com/portfolio/benchmarks/internal/campaign"
	"example.com/portfolio/benchmarks/internal/report"
	"example.com/portfolio/benchmarks/internal/results"
	"example.com/portfolio/benchmarks/internal/slurm"
	"example.com/portfolio/internal/cgroup"
	"example.com/portfolio/internal/cli"
)

// runFlags are common to the commands that run solvers.
type runFlags struct {
	campaign.Settings
	base      campaign.Config
	timeLimit time.Duration
	match     *regexp.Regexp
	onSlurm   bool
	cluster   slurm.Cluster
}

func (r *runFlags) declare(f *pflag.FlagSet) {
	r.base, r.match, r.MemoryMiB = campaign.Default(), regexp.MustCompile(""), 4096
	r.Flattening.Time, r.Flattening.MemoryMiB = 10*time.Minute, 8192
	f.BoolFuncP("free-search", "f", "let solvers depart from the model's search", r.setting("free"))
	f.Func("library", "flatten models with the solver's own `LIBRARY` (own), the standard one (std) or the linear one (linear)", r.setting("library"))
	f.Func("binary", "run another portfolio `PROGRAM` than this one", r.setting("binary"))
	f.Func("flags", "more `FLAGS` for our solver, such as '--deterministic'", r.setting("flags"))
	f.Func("match", "only the instances whose names match a `PATTERN`", cli.Into(&r.match, regexp.Compile))
	f.Func("memory-limit", "stop a run at a `SIZE` such as 512M; 0 means never (default 4G)", cli.Into(&r.MemoryMiB, parseMiB))
	f.Func("flatten-time", "give up flattening a model after `MS` milliseconds, or a duration (default 10m)", cli.Into(&r.Flattening.Time, parseTimeLimit))
	f.Func("flatten-memory", "give up flattening a model at a `SIZE`; 0 means never (default 8G)", cli.Into(&r.Flattening.MemoryMiB, parseMiB))
	f.IntVar(&r.Cores, "cores", 0, "use `N` cores at once (default: all that this process may use)")
	f.StringVar(&r.Cache, "cache", "", "keep flattened models in `DIR` (default: portfolio in the user's cache folder)")
	f.BoolVar(&r.Retry, "retry", false, "run again what crashed or overran")

	f.BoolVar(&r.onSlurm, "slurm", false, "run as Slurm job arrays")
	f.StringVar(&r.cluster.Partition, "partition", "", "the Slurm partition's `NAME`")
	f.StringVar(&r.cluster.Account, "account", "", "the Slurm account's `NAME`")
	f.StringArrayVar((*[]string)(&r.cluster.Args), "sbatch", nil, "one more `FLAG` for sbatch, as in --sbatch=--exclusive; may be repeated")
	f.IntVar(&r.cluster.MaxTasks, "slurm-tasks", 500, "keep at most `N` tasks in the queue")
	f.DurationVar(&r.cluster.TaskTime, "slurm-task-time", time.Hour, "ask for at most this `DURATION` for a task, unless one run needs more")
	f.DurationVar(&r.cluster.Poll, "slurm-poll", 15*time.Second, "ask Slurm for news once in this `DURATION`")
}

// setting returns a flag's function that changes the base configuration.
func (r *runFlags) setting(key string) func(string) error {
	return func(value string) (err error) {
		r.base, err = r.base.With(key, value)
		return err
	}
}

func parseMiB(text string) (int, error) {
	size, err := cli.ParseBytes(text)
	return int((size + 1<<20 - 1) >> 20), err
}

// parseTimeLimit reads milliseconds, as the solver's -t does, or a duration.
func parseTimeLimit(text string) (time.Duration, error) {
	if _, err := strconv.Atoi(text); err == nil {
		text += "ms"
	}
	limit, err := time.ParseDuration(text)
	if err != nil || limit < time.Millisecond {
		return 0, fmt.Errorf("%q is neither a positive number of milliseconds nor a duration such as 30s or 1h", text)
	}
	return limit.Truncate(time.Millisecond), nil
}

// open begins or resumes the campaign that the flags describe.
func (r *runFlags) open(log io.Writer) (*campaign.Campaign, error) {
	settings, cores := r.Settings, cgroup.Cores()
	switch {
	case r.Cores < 0 || r.Cores > cores && !r.onSlurm:
		return nil, fmt.Errorf("--cores: this process may use from 1 to %d cores", cores)
	case !r.onSlurm && (r.cluster.Partition != "" || r.cluster.Account != "" || len(r.cluster.Args) > 0):
		return nil, errors.New("--partition, --account and --sbatch need --slurm")
	case r.cluster.MaxTasks < 1 || r.cluster.TaskTime <= 0 || r.cluster.Poll <= 0:
		return nil, errors.New("--slurm-tasks, --slurm-task-time and --slurm-poll must be positive")
	}
	if err := r.cluster.Args.Check(); err != nil {
		return nil, err
	}
	settings.Cores, settings.Log = min(cmp.Or(r.Cores, cores), cores), log
	if settings.Cache == "" {
		dir, err := os.UserCacheDir()
		if err != nil {
			return nil, fmt.Errorf("%w: name a folder with --cache", err)
		}
		settings.Cache = filepath.Join(dir, "portfolio")
	}
	if settings.Executor = (campaign.Local{Cores: settings.Cores}); r.onSlurm {
		harness, err := os.Executable()
		dir, dirErr := filepath.Abs(r.Out + ".slurm-tasks")
		if err := errors.Join(err, dirErr); err != nil {
			return nil, err
		}
		r.cluster.Harness, r.cluster.Dir, r.cluster.Log = harness, dir, log
		settings.Executor = &r.cluster
	}
	return campaign.Open(settings)
}

// studyOf compares the given runs, with the statistics and solutions that only
// the results file has kept.
func (r *runFlags) studyOf(slim []*results.Run, opts report.Options) (*report.Study, error) {
	position := map[string]int{}
	for i, run := range slim {
		position[run.Key] = i + 1
	}
	runs := slices.Clone(slim)
	if _, err := results.ReadFile(r.Out, func(run *results.Run) {
		if i := position[run.Key]; i > 0 {
			runs[i-1] = run
		}
	}); err != nil {
		return nil, err
	}
	return report.NewStudy(runs, opts)
}

// show writes a command's output. A reader that closes the pipe has had all it
// wants, and must not hide the command's other errors.
func show(stdout io.Writer, text string) error {
	if _, err := io.WriteString(stdout, text); !errors.Is(err, syscall.EPIPE) {
		return err
	}
	return nil
}

// explainInterruption replaces whatever error a signal caused.
func explainInterruption(ctx context.Context, err error) error {
	if err != nil && ctx.Err() != nil {
		return errors.New("interrupted; the same command resumes")
	}
	return err
}
