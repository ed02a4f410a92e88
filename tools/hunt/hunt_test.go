package main

import (
	"errors"
	"flag"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/fzn"
	"example.com/portfolio/internal/draw"
	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/options"
	"example.com/portfolio/strategies"
)

var scale = flag.Int("scale", 1, "multiply the number of models by this")

// slice hunts through a few models, and returns what it reached.
func slice(t *testing.T, g game, seed uint64, models int, adjust func(*setup)) *tally {
	t.Helper()
	var log strings.Builder
	h := hunt{game: g, adjust: adjust, mostFailures: 1, shrinkTime: 5 * time.Second, log: &log}
	require.NoError(t, h.run(seed<<32, models**scale))
	require.Zero(t, h.failures, log.String())
	return &h.tally
}

func TestRandomSetups(t *testing.T) {
	reached := slice(t, small, 1, 3000, nil)
	assert.Positive(t, reached.unsatisfiable)
	assert.Positive(t, reached.joiners)
	assert.Greater(t, reached.proved, reached.solves/2)

	counters := slice(t, large(false), 2, 60, nil).counters
	assert.Positive(t, counters.Restarts)
	assert.Positive(t, counters.Cycles)
	assert.Positive(t, counters.UsedClauses)
}

func TestLongRuns(t *testing.T) {
	repeatable := func(s *setup) { *s = setup{threads: 1, seed: s.seed, free: true, pace: lockstep} }
	reached := slice(t, long(false), 4, 1, repeatable)
	assert.Positive(t, reached.joiners)
	assert.Greater(t, reached.counters.Ticks, int64(10*largeWork))
}

func TestEachStrategyAlone(t *testing.T) {
	for i, name := range strategyNames {
		t.Run(name, func(t *testing.T) {
			alone := func(s *setup) {
				learning := []string{"lcg+", "llg+"}[s.seed%2] // unless the strategy has its own
				*s = setup{strategies: must(strategies.ParseList(learning + name)), threads: 1, seed: s.seed, all: s.all, pace: racing}
			}
			slice(t, small, 100+uint64(i), 150, alone)
			slice(t, large(false), 100+uint64(i), 3, alone)
		})
	}
}

func TestPortfolios(t *testing.T) {
	for _, threads := range []int{2, 3, 4, 8, 16} {
		together := func(s *setup) {
			rng := rand.New(rand.NewPCG(s.seed, uint64(threads)))
			s.threads, s.pace, s.strategies = threads, oneOf(rng, lockstep, racing), nil
			for range oneOf(rng, 0, threads) {
				s.strategies = append(s.strategies, randomStrategy(rng))
			}
		}
		slice(t, small, 200+uint64(threads), 40, together)
		slice(t, large(false), 200+uint64(threads), 4, together)
	}
}

// TestIncompleteWorkers leaves every claim to workers that look only near the
// incumbent, and that exhaust one small neighbourhood after another.
func TestIncompleteWorkers(t *testing.T) {
	incomplete := func(s *setup) {
		rng := rand.New(rand.NewPCG(s.seed, 0))
		*s = setup{threads: oneOf(rng, 1, 2, 4, 16), seed: s.seed, pace: oneOf(rng, lockstep, racing)}
		s.strategies = must(strategies.ParseList("lcg+lns,llg+lns:lns-conflicts=1,lcg+lns:lns-patience=1"))
	}
	slice(t, small, 250, 200, incomplete)
	assert.Greater(t, slice(t, large(false), 250, 12, incomplete).counters.Neighbourhoods, int64(20))
}

func TestEachSwitchOnAndOff(t *testing.T) {
	for i, option := range options.Table() {
		values := option.Choices
		if option.Type == options.Bool {
			values = []string{"true", "false"}
		}
		for _, value := range values {
			t.Run(option.Name+"="+value, func(t *testing.T) {
				switched := func(s *setup) {
					s.edits = options.Edits{}
					if option.Group == "linear" {
						s.edits = must(s.edits.With("learn-rows", "true"))
					}
					s.edits = must(s.edits.With(option.Name, value))
				}
				slice(t, small, 300+uint64(i), 30, switched)
				if !option.WholeRun {
					slice(t, large(false), 300+uint64(i), 1, switched)
				}
			})
		}
	}
}

func TestAgainstGecode(t *testing.T) {
	if !hasGecode() {
		t.Skip(gecodeCommand, "is not installed")
	}
	assert.Positive(t, slice(t, large(true), 3, 12, nil).agreed)
}

var (
	strategiesFlag = regexp.MustCompile(`--strategies (\S+)`)
	optionFlag     = regexp.MustCompile(`--([a-z-]+)=(\S+)`)
)

// asRecorded gives a setup the strategies and options that a shrunk model's comments name.
func asRecorded(t *testing.T, s setup, text string) setup {
	s.edits, s.pace, s.all, s.free = options.Edits{}, interleaved, true, false
	s.strategies = must(strategies.ParseList(strategiesFlag.FindStringSubmatch(text)[1]))
	for _, match := range optionFlag.FindAllStringSubmatch(text, -1) {
		var err error
		if s.edits, err = s.edits.With(match[1], match[2]); err != nil {
			t.Log("the recorded setup is out of date:", err)
		}
	}
	return s
}

// TestPastFailures solves each model that once failed, in the way that it did and in others.
func TestPastFailures(t *testing.T) {
	paths := must(filepath.Glob("testdata/*.fzn"))
	require.NotEmpty(t, paths)
	for _, path := range paths {
		public := must(fzn.ReadFile(t.Context(), path)).Model()
		in, rng := instance{model.Open((*model.Handle)(public)), public}, rand.New(rand.NewPCG(1, 1))
		text := string(must(os.ReadFile(path)))
		for i := range 60 {
			s := randomSetup(rng)
			if i%2 == 0 && strategiesFlag.MatchString(text) {
				s = asRecorded(t, s, text)
			}
			require.NoError(t, in.compareWithBruteForce(s, &tally{}), "%s with %v", path, s)
		}
	}
}

func TestShrinkingLeavesOnlyTheCause(t *testing.T) {
	multiplies := func(c draw.Call) bool { return c.Name() == "int_times" }
	rng := rand.New(rand.NewPCG(1, 1))
	spec := draw.Small(rng)
	for len(spec.Calls) < 8 || !slices.ContainsFunc(spec.Calls, multiplies) {
		spec = draw.Small(rng)
	}
	faulty := game{"faulty", func(*rand.Rand) *draw.Spec { return spec }, randomSetup, func(spec *draw.Spec, _ setup, _ *tally) error {
		if slices.ContainsFunc(spec.Calls, multiplies) {
			return errors.New("it multiplies")
		}
		return nil
	}}
	h := hunt{game: faulty, mostFailures: 1, shrinkTime: time.Minute, directory: t.TempDir(), log: &strings.Builder{}}
	require.NoError(t, h.run(7, 1))

	problem, err := fzn.ReadFile(t.Context(), filepath.Join(h.directory, "faulty-7.fzn"))
	require.NoError(t, err)
	shrunk := model.Open((*model.Handle)(problem.Model()))
	assert.Equal(t, 1, shrunk.NumConstraints())
	assert.LessOrEqual(t, shrunk.NumVars(), 6)
}

func TestWrongClaimsAreRefuted(t *testing.T) {
	spec := &draw.Spec{Vars: []draw.Variable{{Domain: model.Range(1, 3)}}, Goal: model.Maximize}
	in := must(build(spec))
	for complaint, a := range map[string]answer{
		"a false solution":      {solutions: [][]int64{{4}}},
		"no better":             {solutions: [][]int64{{2}, {2}}},
		"wrongly unsatisfiable": {proved: true},
		"wrongly optimal":       {solutions: [][]int64{{2}}, proved: true},
		"a wrong bound":         {bound: -2},
	} {
		assert.ErrorContains(t, in.refute(&a, []int64{3}), complaint)
	}
	assert.NoError(t, in.refute(&answer{solutions: [][]int64{{1}, {3}}, proved: true, bound: -3}, []int64{3}))
}
