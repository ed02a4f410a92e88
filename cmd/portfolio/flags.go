package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"time"

	"github.com/spf13/pflag"

	"example.com/portfolio/core"
	"example.com/portfolio/internal/cli"
	"example.com/portfolio/internal/options"
	"example.com/portfolio/internal/spelling"
	"example.com/portfolio/strategies"
	"example.com/portfolio/worker"
)

// request is what the command line asks of a solve.
type request struct {
	worker.Options
	plan
	source        source
	proof         certifier
	server        *string // of --cluster
	access        access
	model         string
	intermediate  bool
	statistics    bool
	verbose       bool
	version       bool
	timeLimit     time.Duration
	statsInterval time.Duration
	configFile    string
	cpuProfile    string
	tolerance     float64
}

func solveUsage() string {
	usage := "portfolio is a parallel constraint solver for MiniZinc.\n\nUsage:\n" +
		"  portfolio [flags] MODEL.fzn   solve FlatZinc, as text or JSON; - reads stdin\n" +
		"  portfolio MODEL.mzn [DATA...] solve a MiniZinc model, with .dzn or .json data\n"
	for _, c := range commands() {
		usage += fmt.Sprintf("  portfolio %-19s %s\n", c.name, c.help)
	}
	return usage + "\nEvery option that \"portfolio strategies\" lists is a flag too. The others are:\n"
}

func (r *request) flagSet() *pflag.FlagSet {
	f := cli.NewFlagSet("portfolio")
	f.BoolVarP(&r.All, "all-solutions", "a", false, "print every solution; when optimising, as -i")
	f.FuncP("num-solutions", "n", "stop after `N` solutions; 0 means no limit", cli.Into(&r.MaxSolutions, parseCount))
	f.BoolVarP(&r.intermediate, "intermediate", "i", false, "print each improving solution, not only the best")
	f.BoolVarP(&r.Free, "free-search", "f", false, "allow any search, whatever the model's annotation")
	f.FuncP("parallel", "p", "use `N` threads (default: every core)", cli.Into(&r.Threads, parseThreads))
	f.FuncP("random-seed", "r", "the `SEED` of all random choices (default 0)", cli.Into(&r.Seed, parseSeed))
	f.BoolVarP(&r.statistics, "statistics", "s", false, "print statistics")
	f.FuncP("time-limit", "t", "stop after a `TIME` such as 10s or 2m; a bare number is milliseconds", cli.Into(&r.timeLimit, parseMilliseconds))
	f.BoolVarP(&r.verbose, "verbose", "v", false, "log solutions, bounds and workers on stderr")
	f.Func("strategies", "the workers, a `LIST` such as lcg,llg+lns,llg:slack-limit=1", cli.Into(&r.Strategies, strategies.ParseList))
	f.StringVar(&r.configFile, "config", "", "read the workers and options from a TOML `FILE`")
	f.Func("share", "trade this `LIST` (default clauses,rows,bounds), or none", r.Share.Set)
	f.Func("gap", "stop at a relative `GAP` such as 0.01 or 1%", r.gapInto(&r.Gap, "--gap"))
	f.Func("absolute-gap", "stop once the objective is within `N` of its bound", cli.Into(&r.AbsoluteGap, parseDistance))
	f.Func("stall", "stop after a `TIME` without a better solution", cli.Into(&r.Stall, parseMilliseconds))
	r.declare(f)
	r.source.declare(f)
	f.StringVar((*string)(&r.proof.files), "proof", "", "certify the answer in `OUT`.opb and OUT.pbp")
	f.Func("float-tolerance", "the relative `ERROR` allowed in floats (default 1e-6)", cli.Into(&r.tolerance, parseTolerance))
	f.BoolVar(&r.Deterministic, "deterministic", false, "give the same solutions and counts on any machine")
	f.Func("work-limit", "stop after `TICKS` of work on each thread, such as 1e9", cli.Into(&r.WorkLimit, parseCount))
	f.Func("memory-limit", "stay within a `SIZE` such as 512M or 4G", cli.Into(&r.MemoryLimit, cli.ParseBytes))
	f.Func("cluster", "also use the machines that have joined the NATS server at this `URL`", func(url string) error {
		r.server = &url
		return nil
	})
	r.access.declare(f, true)
	f.Func("stats-interval", "print statistics at intervals of this `TIME`", cli.Into(&r.statsInterval, parseMilliseconds))
	f.BoolVar(&r.version, "version", false, "print the version")

	f.StringVar(&r.cpuProfile, "cpuprofile", "", "")
	f.Lookup("cpuprofile").Hidden = true
	return f
}

func parseThreads(text string) (int, error) {
	n, err := parseCount(text)
	if err != nil || n > worker.MaxWorkers {
		return 0, fmt.Errorf("%q is not a number of threads from 1 to %d", text, worker.MaxWorkers)
	}
	return int(n), nil
}

func parseRequest(args []string, stdout io.Writer) (*request, error) {
	r := new(request)
	flags := r.flagSet()
	// The engine's options are most of the flags, and a run with only short ones is spared declaring them.
	if slices.ContainsFunc(args, func(arg string) bool { return len(arg) > 2 && arg[0] == '-' }) {
		cli.DeclareOptions(flags, r.Config.Set)
	}
	if err := cli.Parse(flags, args, solveUsage(), stdout); err != nil || r.version {
		return r, err
	}
	r.model = flags.Arg(0)
	if err := cmp.Or(checkArguments(flags.Args()), r.source.take(flags.Args())); err != nil {
		return nil, err
	}
	r.All = r.All || flags.Changed("num-solutions")
	r.statistics = r.statistics || r.statsInterval > 0
	if r.configFile == "" {
		return r, nil
	}
	// The command line takes precedence over the file.
	file, err := strategies.ReadFile(r.configFile)
	r.Config = core.Config(options.Edits(file.Config).Then(options.Edits(r.Config)))
	if !flags.Changed("strategies") {
		r.Strategies = file.Strategies
	}
	if !flags.Changed("share") {
		r.Share = file.Share
	}
	return r, err
}

// checkArguments wants a model, and sees a misspelt subcommand for what it is.
func checkArguments(args []string) error {
	if len(args) == 0 {
		return errors.New("no model was given; see \"portfolio --help\"")
	}
	var names []string
	for _, c := range commands() {
		names = append(names, c.name)
	}
	if name, ok := spelling.Closest(args[0], names); ok {
		if _, err := os.Stat(args[0]); err != nil {
			return fmt.Errorf("there is no file %q (did you mean \"portfolio %s\"?)", args[0], name)
		}
	}
	return nil
}
