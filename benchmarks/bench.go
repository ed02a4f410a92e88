package benchmarks

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"example.com/portfolio/benchmarks/internal/campaign"
	"example.com/portfolio/benchmarks/internal/check"
	"example.com/portfolio/benchmarks/internal/report"
	"example.com/portfolio/benchmarks/internal/results"
	"example.com/portfolio/benchmarks/internal/slurm"
	"example.com/portfolio/benchmarks/internal/suite"
	"example.com/portfolio/internal/cli"
	"example.com/portfolio/internal/outfile"
)

const benchUsage = `Usage: portfolio bench [flags] INSTANCES...

Runs instances × configurations × seeds, and appends each run to a results file.
The same command resumes. INSTANCES are FlatZinc files, folders, a model followed
by its data files, or suite tables. Every option that "portfolio strategies" lists
is a flag too.

  portfolio bench --vary strategies=lcg,llg -t 5000 models/
`

// maxRuns keeps a slip in a grid from filling the memory.
const maxRuns = 10_000_000

type benchFlags struct {
	runFlags
	study       string
	axes, peers []string
	ablate      bool
	seeds       int
	list        bool
	html        string
	taskDir     string
	checkFile   string
}

// Bench is "portfolio bench". A crash or a wrong answer among the runs is an error.
func Bench(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	b, paths, err := parseBench(args, stdout)
	if err != nil {
		return err
	}
	if b.taskDir != "" {
		return slurm.RunTask(ctx, b.taskDir)
	}
	if b.checkFile != "" {
		return check.Serve(ctx, b.checkFile, stdout)
	}
	configs, err := b.configs(stderr)
	if err != nil {
		return err
	}
	instances, err := suite.Find(paths, b.match, stderr)
	if err != nil {
		return err
	}
	if b.seeds < 1 || b.seeds > maxRuns/len(instances)/len(configs) {
		return fmt.Errorf("--seeds: a campaign has from 1 to %d runs", maxRuns)
	}
	guard, err := b.guardOutputs(b.html, append(paths, b.study), instances, configs)
	if err != nil {
		return err
	}
	if b.list {
		return show(stdout, listCampaign(instances, configs, b.seeds))
	}
	runs, err := b.run(ctx, b.trials(instances, configs), stderr)
	if err != nil {
		return explainInterruption(ctx, err)
	}
	return errors.Join(b.summarise(runs, guard, stdout), campaign.Verdict(runs))
}

func parseBench(args []string, stdout io.Writer) (*benchFlags, []string, error) {
	b, f := new(benchFlags), cli.NewFlagSet("portfolio bench")
	b.timeLimit = 10 * time.Second
	f.StringVar(&b.Out, "out", "runs.jsonl", "the results `FILE`")
	f.FuncP("time-limit", "t", "stop each run after `MS` milliseconds, or a duration such as 1h (default 10s)", cli.Into(&b.timeLimit, parseTimeLimit))
	f.IntVar(&b.seeds, "seeds", 1, "run with each of the seeds 0 to `N`-1")
	f.StringArrayVar(&b.axes, "vary", nil, "an `AXIS` of the grid, such as slack-limit=0,1,4: an option, strategies, config, share, threads, "+
		"free, library, flags or binary; separate values that hold commas by \";\"; may be repeated")
	f.BoolVar(&b.ablate, "ablate", false, "also run each configuration without each of its features")
	f.StringVar(&b.study, "study", "", "read the configurations from a TOML `FILE`")
	f.StringArrayVar(&b.peers, "peer", nil, "also run a MiniZinc `SOLVER`: gecode, or 'NAME=FILE.msc FLAGS'; may be repeated")
	f.BoolVar(&b.list, "list", false, "list the instances and configurations, and run nothing")
	f.StringVar(&b.html, "html", "", "afterwards write the report on these runs to a `FILE`")
	f.Func("strategies", "the workers, a `LIST` such as lcg,llg", b.setting("strategies"))
	f.Func("config", "a portfolio `FILE`", b.setting("config"))
	f.Func("share", "what workers trade: a `LIST` of clauses, rows and bounds, or none", b.setting("share"))
	f.FuncP("parallel", "p", "give each run `N` threads (default 1)", b.setting("threads"))
	b.declare(f)
	f.StringVar(&b.taskDir, slurm.TaskFlag, "", "")
	f.Lookup(slurm.TaskFlag).Hidden = true
	f.StringVar(&b.checkFile, check.Flag, "", "")
	f.Lookup(check.Flag).Hidden = true
	cli.DeclareOptions(f, func(name, value string) error { return b.setting(name)(value) })
	err := cli.Parse(f, args, benchUsage, stdout)
	return b, f.Args(), err
}

func (b *benchFlags) configs(log io.Writer) (configs []campaign.Config, err error) {
	configs = []campaign.Config{b.base.Described()}
	if b.study != "" {
		if configs, err = campaign.ReadConfigs(b.study, b.base); err != nil {
			return nil, err
		}
	}
	for _, axis := range b.axes {
		if configs, err = campaign.Vary(configs, axis); err != nil {
			return nil, fmt.Errorf("--vary: %w", err)
		}
	}
	if b.ablate {
		if configs, err = campaign.Ablate(configs, log); err != nil {
			return nil, fmt.Errorf("--ablate: %w", err)
		}
	}
	for _, text := range b.peers {
		peer, err := b.base.Peer(text)
		if err != nil {
			return nil, fmt.Errorf("--peer: %w", err)
		}
		configs = append(configs, peer)
	}
	// Without a grid, two that are alike were asked for by name, perhaps to measure noise.
	if err := campaign.CheckNames(configs); err != nil || len(b.axes) == 0 && !b.ablate {
		return configs, err
	}
	configs = campaign.Distinct(configs)
	for _, c := range configs {
		if len(c.Aliases) > 0 {
			fmt.Fprintf(log, "Note: %q is run once, and stands for %q too.\n", c.Name, c.Aliases)
		}
	}
	return configs, nil
}

// trials puts the configurations innermost, so that a campaign that is cut short
// has whole cases, and a machine's slow spell falls on all alike.
func (b *benchFlags) trials(instances []suite.Instance, configs []campaign.Config) (trials []campaign.Trial) {
	for seed := range uint64(b.seeds) {
		for _, instance := range instances {
			for _, config := range configs {
				trials = append(trials, campaign.Trial{Instance: instance, Config: config, Seed: seed, TimeLimit: b.timeLimit})
			}
		}
	}
	return trials
}

func listCampaign(instances []suite.Instance, configs []campaign.Config, seeds int) string {
	var out strings.Builder
	for _, i := range instances {
		answer := string(i.Known)
		if i.Known.HasObjective() {
			answer += fmt.Sprint(" ", i.Best)
		}
		fmt.Fprintln(&out, strings.TrimSpace(fmt.Sprintf("instance %q of %q %s %s", i.Name, i.Problem, i.Sense, answer)))
	}
	for _, c := range configs {
		fmt.Fprintf(&out, "configuration %q\n", c.Name)
	}
	fmt.Fprintf(&out, "%d runs\n", len(instances)*len(configs)*seeds)
	return out.String()
}

func (b *benchFlags) run(ctx context.Context, trials []campaign.Trial, stderr io.Writer) ([]*results.Run, error) {
	progress := campaign.NewProgress(stderr)
	defer progress.End()
	c, err := b.open(progress)
	if err != nil {
		return nil, err
	}
	runs, err := c.Run(ctx, trials, progress)
	return runs, errors.Join(err, c.Close())
}

// summarise reports on this campaign's runs, whatever else the file holds.
func (b *benchFlags) summarise(slim []*results.Run, guard outfile.Guard, stdout io.Writer) error {
	study, err := b.studyOf(slim, report.Options{})
	if err != nil {
		return err
	}
	r := reportFlags{html: b.html, guard: guard}
	return r.write(study, stdout)
}
