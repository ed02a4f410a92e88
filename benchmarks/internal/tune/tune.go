// Package tune searches for the portfolio that best suits a set of instances.
//
// It races lone workers and their mutations, picks a team of them that
// complement each other, races whole portfolios with sharing, and last compares
// the winner with the default on instances that it held out. The default takes
// part in both races, so that what loses to it is soon stopped. Every choice follows
// from the seed and the recorded runs, and the budget is charged from those
// records: so a second start replays the first, and goes on from where it ended.
package tune

import (
	"context"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"example.com/portfolio/benchmarks/internal/campaign"
	"example.com/portfolio/benchmarks/internal/results"
	"example.com/portfolio/benchmarks/internal/suite"
	"example.com/portfolio/internal/options"
	"example.com/portfolio/sharing"
	"example.com/portfolio/strategies"
)

// The names of the configurations that meet on the held-out instances.
const (
	DefaultName = "default"
	TunedName   = "tuned"
	StartName   = "start"
)

const (
	// The points of the budget, in percent, at which the two races close.
	workersUntil, portfoliosUntil = 45, 80
	// The contenders that join in each round.
	newWorkers, newPortfolios = 10, 3
	runOverhead               = 3 * time.Millisecond
	maxRounds                 = 1000
)

// Runner gives the result of each trial, as a campaign does.
type Runner func(context.Context, []campaign.Trial) ([]*results.Run, error)

// Settings describe one tuning.
type Settings struct {
	Space
	Base            campaign.Config // the binary, library and search of every run
	Threads         int
	Cores           int // that runs share, for the budget
	Budget          time.Duration
	TimeLimit       time.Duration
	Seed            uint64
	HoldOutProblems bool
	Log             io.Writer
}

// Outcome is what tuning found.
type Outcome struct {
	Finalists map[string]strategies.Portfolio // by name; StartName is there if it is not the default
	HeldOut   []*results.Run                  // of the finalists
	Untried   int                             // held-out instances that the budget did not reach
	All       []*results.Run
}

type tuner struct {
	Settings
	runner    Runner
	rng       *rand.Rand
	training  []suite.Instance
	given     []string // the settings that the search began with
	optimises bool     // whether any run had an objective

	spent  time.Duration
	all    []*results.Run
	runsOf map[string][]*results.Run // by instance
	faulty map[string]bool           // by configuration
}

// Tune returns the best portfolio that it finds within the budget.
func Tune(ctx context.Context, runner Runner, instances []suite.Instance, s Settings) (Outcome, error) {
	t := &tuner{
		Settings: s, runner: runner, rng: rand.New(rand.NewPCG(s.Seed, 0)),
		runsOf: map[string][]*results.Run{}, faulty: map[string]bool{},
	}
	training, heldOut, whole, err := split(instances, s.HoldOutProblems, t.rng)
	if err != nil {
		return Outcome{}, err
	}
	t.training, t.Start = training, t.fix(t.Start)
	t.given = append(settings(t.Start), settings(strategies.Portfolio{Strategies: campaign.DefaultWorkers(t.Threads, t.Base.IsFree())})...)
	t.logf("Tuning on %d instances, for up to %v each; holding out %d, %s.", len(training), t.TimeLimit, len(heldOut),
		map[bool]string{true: "which are whole problems", false: "a part of each problem"}[whole])
	workers, err := t.raceWorkers(ctx)
	if err != nil {
		return Outcome{}, err
	}
	best, err := t.racePortfolios(ctx, workers)
	if err != nil {
		return Outcome{}, err
	}
	return t.test(ctx, best, heldOut)
}

func (t *tuner) logf(format string, args ...any) {
	fmt.Fprintf(t.Log, "[%v of %v] %s\n", t.spent.Round(time.Second), t.Budget, fmt.Sprintf(format, args...))
}

// configOf names a portfolio after all that it holds. One with no workers is the default.
func (t *tuner) configOf(p strategies.Portfolio, threads int) campaign.Config {
	config, _ := t.Base.WithPortfolio(p).With("threads", fmt.Sprint(threads)) // a positive number
	config.Name = DefaultName
	words := []string{fmt.Sprintf("-p %d", threads), config.Described().Name}
	for _, edit := range options.Edits(p.Config).List() {
		words = append(words, edit.Name+"="+edit.Value)
	}
	if p.Share != (sharing.Policy{}) {
		words = append(words, "share="+p.Share.String())
	}
	config.Name = strings.Join(words, " ")
	return config
}

// run charges the trials to the budget, and notes whose answers are at fault.
func (t *tuner) run(ctx context.Context, trials []campaign.Trial) ([]*results.Run, error) {
	if len(trials) == 0 {
		return nil, nil
	}
	runs, err := t.runner(ctx, trials)
	if err != nil {
		return nil, err
	}
	var work, longest time.Duration
	var touched []string
	for _, run := range runs {
		if run.Status == results.NotFlattened {
			return nil, campaign.Verdict([]*results.Run{run})
		}
		t.optimises = t.optimises || run.Instance.Sense.Optimises()
		took := time.Duration(run.Seconds*float64(time.Second)) + runOverhead
		work, longest = work+took*time.Duration(run.Config.Threads), max(longest, took)
		t.runsOf[run.Instance.Name], touched = append(t.runsOf[run.Instance.Name], run), append(touched, run.Instance.Name)
	}
	t.spent, t.all = t.spent+max(work/time.Duration(t.Cores), longest), append(t.all, runs...)
	slices.Sort(touched)
	for _, name := range slices.Compact(touched) {
		for _, fault := range results.Faults(t.runsOf[name]) {
			if !t.faulty[fault.Run.Config.Name] {
				t.faulty[fault.Run.Config.Name] = true
				t.logf("*** %s", fault)
			}
		}
	}
	return runs, nil
}

// evolve races a field, and then its survivors against their mutations, on ever
// more cases, until the track closes. It returns the last survivors, best first.
func (t *track) evolve(ctx context.Context, field []*contender, births int, mutate func([]*contender) strategies.Portfolio) ([]*contender, error) {
	var survivors []*contender
	judgedOn := 0
	for round := range maxRounds {
		length := min(8+4*round, max(8, 2*len(t.training)))
		left, seen, err := t.race(ctx, field, length)
		if err != nil {
			return nil, err
		}
		// A race that was cut short overrules the last only on as much evidence.
		if seen >= judgedOn {
			survivors, judgedOn = left[:min(len(left), t.keep)], seen
			t.logf("%d tried; after %d cases the best is %s", len(t.entered), seen, survivors[0].config.Name)
		}
		field = slices.Clone(survivors)
		for tries := 0; len(field) < len(survivors)+births && tries < 20*births; tries++ {
			if child, isNew := t.enter(mutate(survivors)); isNew {
				field = append(field, child)
			}
		}
		if seen < length || len(field) == len(survivors) {
			break
		}
	}
	return survivors, nil
}

func (t *tuner) newTrack(threads, untilPercent, keep int, firstSeed uint64) *track {
	until := t.Budget / 100 * time.Duration(untilPercent)
	return &track{tuner: t, threads: threads, until: until, keep: keep, firstSeed: firstSeed, entered: map[string]*contender{}}
}

// raceWorkers returns good workers. The first Threads of them complement each other.
func (t *tuner) raceWorkers(ctx context.Context) ([]strategies.Strategy, error) {
	if !t.picksWorkers() {
		return nil, nil
	}
	track := t.newTrack(1, workersUntil, t.Threads+1, t.Seed)
	track.together, track.pacer = true, &contender{config: t.configOf(t.Default(), t.Threads)}
	if err := track.survey(ctx); err != nil {
		return nil, err
	}
	var loners []strategies.Portfolio
	for _, s := range slices.Concat(t.Start.Strategies, starters()) {
		loners = append(loners, t.team(s))
	}
	survivors, err := track.evolve(ctx, track.fieldOf(loners), newWorkers, func(parents []*contender) strategies.Portfolio {
		parent := pick(parents, t.rng)
		return t.team(t.breedWorker(parent.Strategies[0], parent.Config))
	})
	var workers []strategies.Strategy
	for _, c := range survivors {
		workers = append(workers, c.Strategies[0])
	}
	return workers, err
}

// racePortfolios judges teams by real parallel runs, with sharing and new seeds. The
// default is among them, and if it leads, the search goes on from it.
func (t *tuner) racePortfolios(ctx context.Context, workers []strategies.Strategy) (strategies.Portfolio, error) {
	const otherSeeds = 1000
	track := t.newTrack(t.Threads, portfoliosUntil, 2, t.Seed+otherSeeds)
	teams := []strategies.Portfolio{t.Start}
	if len(workers) > 0 {
		team := workers[:min(len(workers), t.Threads)]
		teams = append(teams, t.Default(), t.team(team...), t.team(team[0]), t.team(slices.Insert(t.defaultWorkers(), 0, team[0])...))
		if improver, _ := strategies.Parse("lns"); t.optimises {
			teams = append(teams, t.team(append(slices.Clone(team[:min(len(team), max(1, t.Threads-1))]), improver)...))
		}
	}
	spares := workers
	if t.optimises {
		spares = slices.Concat(slices.Repeat(workers, 3), helpers())
	}
	survivors, err := track.evolve(ctx, track.fieldOf(teams), newPortfolios, func(parents []*contender) strategies.Portfolio {
		return t.mutatePortfolio(parents[0].Portfolio, spares)
	})
	if err != nil {
		return strategies.Portfolio{}, err
	}
	// The default has its place in the test already.
	if i := slices.IndexFunc(survivors, func(c *contender) bool { return !t.same(c.Portfolio, t.Default()) }); i >= 0 {
		return survivors[i].Portfolio, nil
	}
	return t.Default(), nil
}

func (t *tuner) same(p, q strategies.Portfolio) bool {
	return t.configOf(p, t.Threads).Effect() == t.configOf(q, t.Threads).Effect()
}

// test runs the finalists on as many held-out instances as the budget allows,
// and then on them again with up to two more seeds.
func (t *tuner) test(ctx context.Context, best strategies.Portfolio, heldOut []suite.Instance) (Outcome, error) {
	const maxSeeds = 3
	t.logf("Testing %s against the default.", t.configOf(best, t.Threads).Name)
	outcome := Outcome{Finalists: map[string]strategies.Portfolio{DefaultName: t.Default(), TunedName: best}}
	if !t.same(t.Start, t.Default()) {
		outcome.Finalists[StartName] = t.Start
	}
	var configs []campaign.Config
	for _, name := range slices.Sorted(maps.Keys(outcome.Finalists)) {
		config := t.configOf(outcome.Finalists[name], t.Threads)
		config.Name = name
		configs = append(configs, config)
	}
	done, oneCase := 0, t.TimeLimit*time.Duration(len(configs)*t.Threads)/time.Duration(t.Cores)
	for done < maxSeeds*len(heldOut) && (done == 0 || t.spent+oneCase/2 <= t.Budget) {
		var trials []campaign.Trial
		for range min(max(1, int((t.Budget-t.spent)/max(oneCase, 1))), maxSeeds*len(heldOut)-done) {
			for _, config := range configs {
				seed := t.Seed + uint64(done/len(heldOut))
				trials = append(trials, campaign.Trial{Instance: heldOut[done%len(heldOut)], Config: config, Seed: seed, TimeLimit: t.TimeLimit})
			}
			done++
		}
		runs, err := t.run(ctx, trials)
		if err != nil {
			return Outcome{}, err
		}
		outcome.HeldOut = append(outcome.HeldOut, runs...)
	}
	outcome.Untried, outcome.All = max(0, len(heldOut)-done), t.all
	return outcome, nil
}
