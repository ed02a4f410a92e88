package tune

import (
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/benchmarks/internal/campaign"
	"example.com/portfolio/benchmarks/internal/results"
	"example.com/portfolio/benchmarks/internal/suite"
	"example.com/portfolio/internal/options"
	"example.com/portfolio/strategies"
)

func instancesOf(each int, problems ...string) (instances []suite.Instance) {
	for _, problem := range problems {
		for i := range each {
			name := fmt.Sprint(problem, i)
			instances = append(instances, suite.Instance{Instance: results.Instance{Name: name, Digest: name, Problem: problem}})
		}
	}
	return instances
}

func TestSplit(t *testing.T) {
	problemsOf := func(instances []suite.Instance) (names string) {
		for _, i := range instances {
			names += i.Problem
		}
		return names
	}
	rng := rand.New(rand.NewPCG(1, 2))
	training, heldOut, whole, err := split(instancesOf(3, "a", "b", "c"), true, rng)
	require.NoError(t, err)
	assert.True(t, whole)
	assert.Len(t, heldOut, 3)
	assert.False(t, strings.ContainsAny(problemsOf(training), problemsOf(heldOut)))

	training, heldOut, whole, _ = split(instancesOf(3, "a", "b"), true, rng)
	assert.False(t, whole)
	assert.Contains(t, []string{"abab ab", "baba ba"}, problemsOf(training)+" "+problemsOf(heldOut))

	_, _, _, err = split(instancesOf(1, "a"), true, rng)
	assert.ErrorContains(t, err, "at least two")
}

func TestComplementaryPrefersWhatTheBestLacks(t *testing.T) {
	costs := [][]float64{{9, 9, 1}, {1, 2, 9}, {1, 1, 9}, {9, 9, 9}}
	assert.Equal(t, []int{2, 0, 1, 3}, complementary(costs, 2))
	assert.Equal(t, []int{2, 1, 0, 3}, complementary(costs, 1))
}

func TestAChangedOptionMustPayMoreThanNoise(t *testing.T) {
	track := (&tuner{Settings: Settings{Base: campaign.Default()}}).newTrack(1, 100, 1, 0)
	var field []*contender
	for text, seconds := range map[string]float64{"lcg": 1, "lcg:minimise=false": 0.99, "llg:slack-limit=1": 0.9} {
		s, err := strategies.Parse(text)
		require.NoError(t, err)
		c, _ := track.enter(track.team(s))
		c.runs, field = []*results.Run{{Status: results.Optimal, Seconds: seconds}}, append(field, c)
	}
	var order []string
	for _, c := range track.rank(field, 1) {
		order = append(order, c.Strategies[0].String())
	}
	assert.Equal(t, []string{"llg:slack-limit=1", "lcg", "lcg:minimise=false"}, order)
}

// world is a solver on paper. Rows pay on problem "a", and quick restarts on
// "b"; leaving clauses unminimised, which no named strategy does, pays on both.
// A portfolio is as fast as its fastest worker, and bisection crashes.
type world struct{ trials []campaign.Trial }

func (w *world) run(_ context.Context, trials []campaign.Trial) (runs []*results.Run, _ error) {
	w.trials = append(w.trials, trials...)
	for _, trial := range trials {
		p, _ := trial.Config.Portfolio()
		run := &results.Run{Instance: trial.Instance.Instance, Seed: trial.Seed, Status: results.Unsatisfiable, Seconds: 4}
		run.Config = results.Config{Name: trial.Config.Name, Threads: 2, TimeLimit: trial.TimeLimit.Seconds()}
		if strings.HasPrefix(trial.Config.Name, "-p 1") {
			run.Config.Threads = 1
		}
		for _, s := range p.Strategies {
			opts, seconds := optionsOf(s, p.Config), 4.0
			if trial.Instance.Problem == "a" && opts.LearnRows && opts.Restarts != options.QuickRestarts ||
				trial.Instance.Problem == "b" && !opts.LearnRows && opts.Restarts == options.QuickRestarts {
				seconds /= 4
			}
			if !opts.Minimise {
				seconds /= 2
			}
			if run.Seconds = min(run.Seconds, seconds); opts.Method == options.Bisection {
				run.Status = results.Crashed
			}
		}
		if run.Seconds > run.Config.TimeLimit && !run.Status.Faulty() {
			run.Status, run.Seconds = results.Unknown, run.Config.TimeLimit
		}
		runs = append(runs, run)
	}
	return runs, nil
}

func TestTuneFindsAComplementaryTeamWithinItsBudget(t *testing.T) {
	settings := Settings{Base: campaign.Default(), Threads: 2, Cores: 2, Budget: time.Hour, TimeLimit: 5 * time.Second, Log: io.Discard}
	var w, replay world
	outcome, err := Tune(t.Context(), w.run, instancesOf(6, "a", "b"), settings)
	require.NoError(t, err)

	heldOut := map[string]bool{}
	for _, run := range outcome.HeldOut {
		heldOut[run.Instance.Name] = true
		assert.Equal(t, map[string]float64{DefaultName: 4, TunedName: 0.5}[run.Config.Name], run.Seconds, outcome.Finalists[TunedName].Strategies)
	}
	assert.Len(t, heldOut, 4)
	spent, runsOf := 0.0, map[string]int{}
	for _, run := range outcome.All {
		spent += run.Seconds * float64(run.Config.Threads) / 2
		runsOf[run.Config.Name]++
		assert.Equal(t, heldOut[run.Instance.Name], run.Config.Name == DefaultName || run.Config.Name == TunedName)
	}
	assert.LessOrEqual(t, spent, settings.Budget.Seconds())
	assert.LessOrEqual(t, runsOf["-p 1 bisect"], 2, "a faulty worker is dropped")
	assert.LessOrEqual(t, runsOf["-p 1 core"], 4, "a poor one too")

	_, err = Tune(t.Context(), replay.run, instancesOf(6, "a", "b"), settings)
	require.NoError(t, err)
	assert.True(t, slices.EqualFunc(w.trials, replay.trials, func(a, b campaign.Trial) bool {
		return a.Config.Name == b.Config.Name && a.Instance.Name == b.Instance.Name && a.Seed == b.Seed && a.TimeLimit == b.TimeLimit
	}), "a second start asks for the same runs")
}

func TestMutationsStayValidAndReachEveryOption(t *testing.T) {
	tuner := &tuner{Settings: Settings{Base: campaign.Default(), Threads: 2}, rng: rand.New(rand.NewPCG(1, 2)), optimises: true}
	reached := map[string]bool{}
	missed := func(o options.Option) bool { return !reached[o.Name] }
	// An option of the whole run that matters to one starter comes up once in some hundred rounds.
	for round := 0; round < 50 || round < 5000 && slices.ContainsFunc(options.Table(), missed); round++ {
		for _, s := range starters() {
			p := tuner.mutatePortfolio(tuner.team(s), starters()[:1])
			again, err := campaign.Default().WithPortfolio(p).Portfolio()
			require.NoError(t, err)
			require.Equal(t, fmt.Sprint(p.Strategies), fmt.Sprint(again.Strategies))
			for _, setting := range append(settings(p), settings(tuner.team(tuner.mutateWorker(s, p.Config, true)))...) {
				name, _, _ := strings.Cut(setting, "=")
				reached[name] = true
			}
		}
	}
	for _, o := range options.Table() {
		assert.True(t, reached[o.Name], o.Name)
	}
}

func TestCombiningDropsTheNamesThatNoLongerCount(t *testing.T) {
	for _, c := range [][3]string{
		{"llg+free:decay=900", "bisect", "llg+bisect:decay=900"},
		{"core", "llg", "core+llg"},
		{"core", "lns", "lns"},
		{"quick", "quick", "quick"},
	} {
		s, err := strategies.Parse(c[0])
		require.NoError(t, err)
		assert.Equal(t, c[2], combine(s, c[1]).String())
	}
}

func TestTheUserBoundsTheSearch(t *testing.T) {
	workers, err := strategies.ParseList("llg:guided=true,quick")
	require.NoError(t, err)
	space := Space{Start: strategies.Portfolio{Strategies: workers}}
	space.Fixed, _ = space.Fixed.With("guided", "false")
	for _, space.Searched = range [][]string{{"minimise", "decay"}, nil} {
		var w world
		outcome, err := Tune(t.Context(), w.run, instancesOf(6, "a", "b"),
			Settings{Space: space, Base: campaign.Default(), Threads: 2, Cores: 2, Budget: 10 * time.Minute, TimeLimit: 5 * time.Second, Log: io.Discard})
		require.NoError(t, err)
		assert.Contains(t, outcome.Finalists, StartName)
		for _, trial := range w.trials {
			p, _ := trial.Config.Portfolio()
			require.Contains(t, settings(p), "guided=false")
			require.NotContains(t, settings(p), "guided=true")
			if space.Searched != nil && trial.Config.Name != DefaultName {
				require.Regexp(t, `^\[llg(:\S+)? quick(:\S+)?\]$`, fmt.Sprint(p.Strategies))
				require.Regexp(t, `^((guided|minimise|decay)=\w+ ?)+$`, strings.Join(settings(p), " "))
			}
		}
		if space.Searched != nil {
			assert.Contains(t, settings(outcome.Finalists[TunedName]), "minimise=false")
		}
	}
}

func TestTheDefaultSetsThePace(t *testing.T) {
	var slowest time.Duration
	_, err := Tune(t.Context(), func(_ context.Context, trials []campaign.Trial) (runs []*results.Run, _ error) {
		for _, trial := range trials {
			run := &results.Run{Instance: trial.Instance.Instance, Status: results.Unsatisfiable, Seconds: 0.1}
			run.Config = results.Config{Name: trial.Config.Name, Threads: 1, TimeLimit: trial.TimeLimit.Seconds()}
			if p, _ := trial.Config.Portfolio(); len(p.Strategies) > 0 {
				run.Status, run.Seconds = results.Unknown, run.Config.TimeLimit
				if trial.Config.Name != TunedName {
					slowest = max(slowest, trial.TimeLimit)
				}
			}
			runs = append(runs, run)
		}
		return runs, nil
	}, instancesOf(6, "a"), Settings{Base: free(t), Threads: 1, Cores: 1, Budget: 5 * time.Minute, TimeLimit: 5 * time.Second, Log: io.Discard})
	require.NoError(t, err)
	assert.Equal(t, 350*time.Millisecond, slowest, "no contender spends the budget on a case that the default finds easy")
}

func free(t *testing.T) campaign.Config {
	base, err := campaign.Default().With("free", "true")
	require.NoError(t, err)
	return base
}

func TestARaceBeginsOnWhatTheDefaultFinishes(t *testing.T) {
	tuner := &tuner{
		Settings: Settings{Cores: 1, Budget: time.Hour, TimeLimit: time.Second}, training: instancesOf(2, "hard", "easy", "short", "unseen"),
		runsOf: map[string][]*results.Run{},
		runner: func(_ context.Context, trials []campaign.Trial) ([]*results.Run, error) {
			if trials[0].Instance.Problem == "hard" {
				return []*results.Run{{Status: results.Unknown, Seconds: 1}}, nil
			}
			return []*results.Run{{Status: results.Unsatisfiable, Seconds: 0.1}}, nil
		},
	}
	track := tuner.newTrack(1, 100, 1, 0)
	track.pacer = new(contender)
	require.NoError(t, track.survey(t.Context()))
	var order []string
	for _, instance := range tuner.training {
		order = append(order, instance.Name)
	}
	assert.Equal(t, "easy0 easy1 short0 short1 unseen0 unseen1 hard0 hard1", strings.Join(order, " "))
	assert.Equal(t, 350*time.Millisecond, track.limit(0))
}
