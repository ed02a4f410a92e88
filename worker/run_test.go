package worker

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"runtime/debug"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/core"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/memory"
	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/options"
	"example.com/portfolio/sharing"
)

func ticksOf(w Report) float64 { return float64(w.Stats.Get("ticks")) }

func TestFewerStrategiesThanThreadsRepeatWithOtherSeeds(t *testing.T) {
	var seeds sync.Map
	var got [5]options.Options
	opts := Options{Threads: 5, Strategies: list(t, "llg,lcg+free"), Free: true, Seed: 42}
	require.NoError(t, opts.Config.Set("minimise", "false"))
	fake(func(s *fakeSolver) exchange.Outcome {
		_, repeated := seeds.Swap(s.seed, true)
		assert.False(t, repeated)
		assert.Equal(t, s.index == 0, s.seed == 42)
		got[s.index] = s.opts
		return exchange.Retired
	}).play(t, satisfaction(), opts)
	for i, o := range got {
		assert.Equal(t, i%2 == 0, o.LearnRows)
		assert.Equal(t, []options.Branching{options.AlternateBranching, options.ActivityBranching}[i%2], o.Branching)
		assert.False(t, o.Minimise)
	}
}

func TestOneThreadIsASequentialSolver(t *testing.T) {
	p := fake(exhaust)
	planted := []int64{3}
	result, err := solve(exchange.WithPlanted(t.Context(), planted), minimisation(), Options{Threads: 1}, p.compile)
	require.NoError(t, err)
	assert.Equal(t, exchange.Request{Options: options.Default(), Solvers: 1, Planted: planted}, p.request)
	assert.Len(t, result.Workers, 1)
}

func TestAnEasyModelPaysForOneSolver(t *testing.T) {
	p := fake(exhaust, idle, idle)
	result, _ := p.play(t, minimisation(), Options{Threads: 1})
	assert.EqualValues(t, 1, p.made.Load())
	assert.Equal(t, Unused, result.Workers[2].State)
}

func TestTimeMovesToProgressAboveAFloor(t *testing.T) {
	improve := func(s *fakeSolver) exchange.Outcome { return finds(idle, size-1-s.calls)(s) }
	opts := Options{Threads: 1, WorkLimit: 700 * turnTicks, Strategies: list(t, "lcg,lcg,lcg:turn-weight=8")}
	result, _ := fake(improve, idle, idle).play(t, minimisation(), opts)
	assert.InDelta(t, maxBoost, ticksOf(result.Workers[0])/ticksOf(result.Workers[1]), 0.4)
	assert.InDelta(t, 2, ticksOf(result.Workers[2])/ticksOf(result.Workers[1]), 0.1)
}

func TestNeighbourhoodsWaitForASolution(t *testing.T) {
	opts := Options{Threads: 1, WorkLimit: 50 * turnTicks, Strategies: list(t, "lns,lcg")}
	result, _ := fake(idle).play(t, minimisation(), opts)
	assert.Equal(t, Unused, result.Workers[0].State)
	result, _ = fake(finds(idle, 5)).play(t, minimisation(), opts)
	assert.Positive(t, ticksOf(result.Workers[0]))
}

func TestWorkLimitBoundsEachThread(t *testing.T) {
	inEveryMode(t, func(t *testing.T, opts Options) {
		opts.WorkLimit = 5*turnTicks + 17
		result, _ := fake(idle, idle, idle).play(t, minimisation(), opts)
		assert.Equal(t, opts.WorkLimit, result.PathTicks)
		assert.Equal(t, int64(opts.Threads)*opts.WorkLimit, result.Stats.Get("ticks"))
		assert.Equal(t, Stopped, result.Workers[0].State)
	})
}

func TestSharingNothingHidesTheProvenBound(t *testing.T) {
	for policy, want := range map[sharing.Policy]int64{{}: 5, {NoBounds: true}: math.MinInt64} {
		fake(finds(proves(retire, 5), 9), func(s *fakeSolver) exchange.Outcome {
			assert.Equal(t, want, s.ProvenBound())
			assert.Equal(t, want == 5, s.Wants(exchange.Quality{Kind: exchange.Bound}))
			assert.EqualValues(t, 9, s.Incumbent().Cost)
			return exchange.Retired
		}).play(t, minimisation(), Options{Threads: 1, Share: policy})
	}
}

// Everything that these solvers do depends on all that they have heard, and
// their pace is random.
func TestDeterministicRunsIgnoreTiming(t *testing.T) {
	chaotic := func(s *fakeSolver) exchange.Outcome {
		if rand.IntN(20) == 0 {
			time.Sleep(time.Duration(rand.IntN(50)) * time.Microsecond)
		}
		state := uint64(s.memo) + s.seed + uint64(s.ProvenBound())
		for m := new(exchange.Message); s.Import(m); {
			state = state*31 + m.Words[0]
		}
		rng := rand.New(rand.NewPCG(state, 0))
		s.Export(&exchange.Message{Words: []uint64{rng.Uint64()}})
		if best := s.Incumbent(); best == nil {
			s.cost(size - 1)
		} else if rng.IntN(10) == 0 {
			s.cost(best.Cost - 1 - rng.Int64N(3))
		}
		s.ProveBound(rng.Int64N(100))
		s.memo, s.ticks = rng.Int64(), rng.Int64N(50_000)
		return exchange.Paused
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	var results []Result
	var solutions [][]int64
	for _, cores := range []int{1, 2, 4} {
		runtime.GOMAXPROCS(cores)
		opts := Options{Threads: 4, Deterministic: true, WorkLimit: 3 * turnTicks, Strategies: list(t, "lcg,lcg,lcg,lcg,lcg")}
		result, seen := fake(chaotic).play(t, minimisation(), opts)
		result.LoadTime = 0
		results, solutions = append(results, result), append(solutions, seen)
		assert.Greater(t, len(seen), 10)
		assert.Equal(t, solutions[0], seen)
		assert.Equal(t, results[0], result)
	}
}

func TestCancellingKeepsTheBestSolution(t *testing.T) {
	inEveryMode(t, func(t *testing.T, opts Options) {
		ctx, cancel := context.WithCancel(t.Context())
		opts.Monitor = new(Monitor)
		opts.OnSolution = func(core.Solution) error {
			assert.EqualValues(t, 7, opts.Monitor.Result().Best.Objective())
			cancel()
			return nil
		}
		untilStopped := func(s *fakeSolver) exchange.Outcome {
			for !opts.Deterministic && !s.Stopped() {
				runtime.Gosched()
			}
			return exchange.Paused
		}
		result, err := solve(ctx, minimisation(), opts, fake(finds(untilStopped, 7)).compile)
		require.NoError(t, err)
		assert.Equal(t, core.Satisfied, result.Status)
		assert.Equal(t, result, opts.Monitor.Result())
	})
}

func TestTheCallersFailureEndsTheSearch(t *testing.T) {
	full := errors.New("disk full")
	opts := Options{Threads: 3, All: true, OnSolution: func(core.Solution) error { return full }}
	_, err := solve(t.Context(), satisfaction(), opts, fake(enumerator).compile)
	assert.ErrorIs(t, err, full)

	opts.OnSolution = func(core.Solution) error { panic(full) }
	assert.PanicsWithValue(t, full, func() { _, _ = solve(t.Context(), satisfaction(), opts, fake(enumerator).compile) })
}

func TestFailuresOfLoading(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	load := func(action func() error) (Result, error) {
		return solve(ctx, satisfaction(), Options{}, func(context.Context, *model.Model, exchange.Request) (exchange.Program, error) {
			return nil, action()
		})
	}
	_, err := load(func() error { return errors.New("too wide") })
	assert.EqualError(t, err, "too wide")
	_, err = load(func() error { panic("boom") })
	assert.ErrorContains(t, err, "internal error while loading the model: boom")
	result, err := load(func() error { cancel(); return ctx.Err() })
	assert.NoError(t, err)
	assert.Equal(t, core.Unknown, result.Status)
}

func TestBadOptionsAndModelsAreRefused(t *testing.T) {
	for _, opts := range []Options{{Threads: -1}, {Threads: MaxWorkers + 1}, {Gap: math.NaN()}, {WorkLimit: -1}} {
		_, err := Solve(t.Context(), satisfaction(), opts)
		assert.Error(t, err)
	}
	m := satisfaction()
	m.Minimise(5)
	_, err := Solve(t.Context(), m, Options{})
	assert.ErrorContains(t, err, "not of this model")
}

func TestMemoryLimit(t *testing.T) {
	const block = 64 << 20 // never touched, so not resident
	// holding keeps memory from its first turn, and ends the run when done says so.
	holding := func(fixed, learnt int, done func(*fakeSolver) bool) script {
		return func(s *fakeSolver) exchange.Outcome {
			if s.calls == 0 {
				s.fixed, s.learnt = make([]byte, fixed), make([]byte, learnt)
				s.cost(7)
			} else if done(s) {
				return exchange.Exhausted
			}
			time.Sleep(time.Millisecond)
			return exchange.Paused
		}
	}
	never := func(*fakeSolver) bool { return false }
	limited := func(text string) Options {
		debug.FreeOSMemory()
		return Options{Threads: 1, MemoryLimit: memory.Used() + block, Strategies: list(t, text), Monitor: new(Monitor)}
	}
	t.Run("sheds first", func(t *testing.T) {
		wasShed := func(s *fakeSolver) bool { return s.learnt == nil }
		result, _ := fake(idle, holding(0, block, wasShed)).play(t, minimisation(), limited("lcg,lcg"))
		assert.Equal(t, core.Optimal, result.Status)
		assert.Empty(t, result.Warnings)
	})
	t.Run("then drops workers, but keeps a complete one", func(t *testing.T) {
		opts := limited("lns,lcg")
		alone := func(*fakeSolver) bool { return opts.Monitor.Result().Workers[0].State == Dropped }
		result, _ := fake(holding(block, 0, never), holding(0, 0, alone)).play(t, minimisation(), opts)
		assert.Equal(t, core.Optimal, result.Status)
		assert.Equal(t, []string{"worker 0 (lns) was dropped to stay within the memory limit"}, result.Warnings)
	})
	t.Run("at last stops with the best solution", func(t *testing.T) {
		result, seen := fake(holding(block, 0, never)).play(t, minimisation(), limited("lcg"))
		assert.Equal(t, []int64{7}, seen)
		assert.Equal(t, core.Satisfied, result.Status)
		require.Len(t, result.Warnings, 1)
		assert.Contains(t, result.Warnings[0], "stopped at the memory limit")
	})
	t.Run("starts no more like one that has grown", func(t *testing.T) {
		opts := limited("lcg,lcg,lcg")
		refused := func(*fakeSolver) bool { return opts.Monitor.Result().Workers[2].State == Dropped }
		p := fake(holding(block/2, 0, refused))
		result, _ := p.play(t, minimisation(), opts)
		assert.EqualValues(t, 1, p.made.Load())
		require.Len(t, result.Warnings, 1)
		assert.Contains(t, result.Warnings[0], "only 1 of 3 workers fit")
	})
	t.Run("starts only the workers that fit", func(t *testing.T) {
		p := fake(exhaust)
		p.shape.Bytes = block / 4
		result, _ := p.play(t, minimisation(), limited("lcg,lcg,lcg,lcg,lcg"))
		assert.Len(t, result.Workers, 2)
	})
}
