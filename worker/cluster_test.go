package worker

import (
	"cmp"
	"context"
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/atomic"

	"example.com/portfolio/core"
	"example.com/portfolio/internal/brute"
	"example.com/portfolio/internal/draw"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/options"
	"example.com/portfolio/strategies"
)

// patience ends a test that would hang.
const patience = 2 * time.Minute

func within(t *testing.T) context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	t.Cleanup(cancel)
	return ctx
}

// volunteer runs a helper until the test ends, or stop is called.
func volunteer(t *testing.T, opts Options, compile compiler) (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	var running sync.WaitGroup
	running.Go(func() { assert.NoError(t, join(ctx, opts, compile)) })
	stop = func() {
		cancel()
		running.Wait()
	}
	t.Cleanup(stop)
	return stop
}

// lazy is a real program whose solvers do nothing, so that all is up to the other machines.
type lazy struct{ exchange.Program }

func compileLazy(ctx context.Context, m *model.Model, request exchange.Request) (exchange.Program, error) {
	program, err := core.Compile(ctx, m, request)
	return lazy{program}, err
}

func (p lazy) Portable() (exchange.Portable, string) { return portable(p.Program) }

func (lazy) NewSolver(_ options.Options, _ uint64, l exchange.Link) exchange.Solver {
	return &fakeSolver{Link: l, script: doze}
}

func doze(*fakeSolver) exchange.Outcome {
	time.Sleep(time.Millisecond)
	return exchange.Paused
}

func solveLazily(t *testing.T, m *core.Model, opts Options) Result {
	t.Helper()
	opts.Threads = 1
	result, err := solve(within(t), m, opts, compileLazy)
	require.NoError(t, err)
	require.Empty(t, result.Faults)
	return result
}

var clusterModels = flag.Uint64("cluster-models", 60, "the number of random models that helpers solve")

func TestHelpersAloneGiveTheRightAnswerOverABadNetwork(t *testing.T) {
	var names []string
	for name := range strategies.Names() {
		names = append(names, name)
	}
	for seed := range *clusterModels {
		if testing.Short() && seed == 20 {
			break
		}
		rng := rand.New(rand.NewPCG(seed, 17))
		var m model.Model
		if [...]func(*rand.Rand) *draw.Spec{draw.Small, draw.Patterned}[seed%2](rng).Build(&m) != nil {
			continue
		}
		all, ok := brute.All(&m)
		if !ok {
			continue
		}
		b := newBroker(0.1)
		b.maxPayload = 300
		// The starter keeps the first worker, and the first helper gets one that can finish a proof.
		workers := list(t, "lcg,"+names[rng.IntN(len(names))]+",llg-strong+tree,"+names[rng.IntN(len(names))]+",lcg+tree")
		first := volunteer(t, Options{Cluster: b.plug(), Threads: 2}, core.Compile)
		second := volunteer(t, Options{Cluster: b.plug(), Threads: 2}, core.Compile)
		result := solveLazily(t, wrap(&m), Options{Cluster: b.plug(), Seed: seed, Strategies: workers})
		first()
		second()
		require.Empty(t, result.Warnings, "seed %d", seed)
		switch {
		case len(all) == 0:
			require.Equal(t, core.Unsatisfiable, result.Status, "seed %d", seed)
		case m.Goal == model.Satisfy:
			require.Equal(t, core.Satisfied, result.Status, "seed %d", seed)
		default:
			best := slices.MinFunc(all, func(a, b []int64) int { return compareBy(m.Aims()[0], a, b) })
			require.Equal(t, core.Optimal, result.Status, "seed %d", seed)
			require.Equal(t, best[m.Objective], result.Best.Objective(), "seed %d", seed)
		}
	}
}

func compareBy(aim model.Aim, a, b []int64) int { return cmp.Compare(aim.Cost(a), aim.Cost(b)) }

// background is a solve that runs beside its test. Its result comes once it has ended, or been cancelled.
type background struct {
	Monitor
	cancel func()
	done   chan Result
}

func inBackground(t *testing.T, m *core.Model, opts Options, compile compiler) *background {
	ctx, cancel := context.WithCancel(within(t))
	b := &background{cancel: cancel, done: make(chan Result, 1)}
	opts.Monitor = &b.Monitor
	var running sync.WaitGroup
	running.Go(func() {
		result, err := solve(ctx, m, opts, compile)
		assert.NoError(t, err)
		b.done <- result
	})
	t.Cleanup(func() {
		cancel()
		running.Wait()
	})
	return b
}

func (b *background) await(t *testing.T, what string, holds func(Result) bool) {
	t.Helper()
	eventually(t, what, func() bool { return holds(b.Result()) })
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	require.Eventually(t, holds, patience, time.Millisecond, what)
}

func (b *background) end() Result {
	b.cancel()
	return <-b.done
}

func hasHelpers(n int) func(Result) bool { return func(r Result) bool { return len(r.Helpers) == n } }

// travelling is a fake program that finds nothing wrong with any message.
type travelling struct{ *fakeProgram }

func abroad(scripts ...script) compiler {
	return func(context.Context, *model.Model, exchange.Request) (exchange.Program, error) {
		return travelling{fake(scripts...)}, nil
	}
}

func (p travelling) Portable() (exchange.Portable, string) { return p, "" }
func (travelling) Fingerprint(context.Context) string      { return "fake" }
func (travelling) CheckMessage(*exchange.Message) error    { return nil }
func (travelling) CheckCube(exchange.Cube) error           { return nil }
func (travelling) CheckInner(*exchange.Solution) error     { return nil }

func TestWhatOneHelperLearnsReachesAnotherAfterItsSolution(t *testing.T) {
	b := newBroker(0.3)
	opts := func() Options { return Options{Cluster: b.plug(), Threads: 1, Strategies: list(t, "lcg")} }
	solve := inBackground(t, minimisation(), opts(), abroad(doze))
	// Each message says which solution it was learned under.
	volunteer(t, opts(), abroad(func(s *fakeSolver) exchange.Outcome {
		cost := max(size-1-s.calls, 500)
		s.cost(cost)
		s.ProveBound(7)
		for _, kind := range []exchange.Kind{exchange.Clause, exchange.Row} {
			s.Export(&exchange.Message{Quality: exchange.Quality{Kind: kind, Size: 2}, Words: []uint64{uint64(cost), uint64(s.calls)}})
		}
		if s.calls == 0 { // long before the other helper comes
			s.Export(&exchange.Message{Quality: exchange.Quality{Kind: exchange.Bound, Size: 1}, Words: []uint64{uint64(cost), 1}})
		}
		return doze(s)
	}))
	solve.await(t, "a solution", func(r Result) bool { return r.Solutions > 0 })
	var heard [3]atomic.Int64
	volunteer(t, opts(), abroad(func(s *fakeSolver) exchange.Outcome {
		for m := new(exchange.Message); s.Import(m); heard[m.Kind].Inc() {
			assert.LessOrEqual(t, costOf(s.Incumbent()), int64(m.Words[0]))
		}
		return doze(s)
	}))
	eventually(t, "messages of each kind", func() bool { return heard[0].Load() > 0 && heard[1].Load() > 50 && heard[2].Load() > 50 })
	result := solve.end()
	assert.Equal(t, core.Satisfied, result.Status)
	assert.EqualValues(t, 7, result.Bound)
}

func TestHelpersShareOneTree(t *testing.T) {
	b, config := newBroker(0.1), unaided(t)
	require.NoError(t, config.Set("tree-conflicts", "5"))
	require.NoError(t, config.Set("tree-report", "3000"))
	require.NoError(t, config.Set("tree-leaves", "1000"))
	text, _ := pigeons(16, 15)
	m := read(t, text+"solve satisfy;").Model()
	solve := inBackground(t, m, Options{Cluster: b.plug(), Threads: 1, Config: config, Strategies: list(t, "tree")}, compileLazy)
	for range 2 {
		volunteer(t, Options{Cluster: b.plug(), Threads: 1}, core.Compile)
	}
	solve.await(t, "leaves at both helpers", func(r Result) bool {
		return len(r.Helpers) == 2 && !slices.ContainsFunc(r.Helpers, func(h Helper) bool {
			return h.Stats.Get("treeLeaves") < 3
		})
	})
	assert.Empty(t, solve.end().Faults)
}

func TestAClusterRunsOnePortfolio(t *testing.T) {
	for _, threads := range [][]int{{1, 1}, {1, 1, 1, 1, 1, 1, 1, 1, 1, 1}, {2, 16, 3}, {8, 8, 8}} {
		b, total := newBroker(0), threads[0]
		var seeds sync.Map
		notesSeed := abroad(func(s *fakeSolver) exchange.Outcome {
			if other, taken := seeds.LoadOrStore(s.seed, s); taken {
				assert.Same(t, s, other, "two workers have one seed")
			}
			return doze(s)
		})
		solve := inBackground(t, minimisation(), Options{Cluster: b.plug(), Threads: total, Free: true}, notesSeed)
		var stops []func()
		for i, n := range threads[1:] {
			stops, total = append(stops, volunteer(t, Options{Cluster: b.plug(), Threads: n}, notesSeed)), total+n
			solve.await(t, "the helper", hasHelpers(i+1))
		}
		result := solve.end()
		for _, stop := range stops {
			stop()
		}
		home, away := map[string]int{}, map[string]int{}
		for _, w := range result.Workers {
			home[w.Strategy.String()]++
		}
		for i, h := range result.Helpers {
			assert.GreaterOrEqual(t, len(h.Strategies), threads[i+1])
			for _, s := range h.Strategies {
				away[s.String()]++
			}
		}
		wanted := map[string]int{}
		for _, s := range strategies.Default(exchange.Shape{}, total, true) {
			wanted[s.String()]++
		}
		for name, count := range wanted {
			assert.GreaterOrEqual(t, home[name]+away[name], count, "%s in %v", name, threads)
			assert.LessOrEqual(t, away[name], max(count, 2), "%s in %v", name, threads)
		}
	}
}

func TestALentWorkerRestsUntilItsHelperIsGone(t *testing.T) {
	b := newBroker(0)
	var turns [2]atomic.Int64
	var isGone atomic.Bool
	counts := func(s *fakeSolver) exchange.Outcome {
		if turns[s.index].Inc(); s.index == 1 && isGone.Load() {
			return exchange.Exhausted
		}
		return doze(s)
	}
	solve := inBackground(t, minimisation(), Options{Cluster: b.plug(), Threads: 1, Strategies: list(t, "lcg,llg")}, abroad(counts))
	stop := volunteer(t, Options{Cluster: b.plug(), Threads: 1}, abroad(doze))
	solve.await(t, "the helper", hasHelpers(1))
	assert.Equal(t, list(t, "llg"), solve.Result().Helpers[0].Strategies)
	goOn := func(calls int64) {
		start := turns[0].Load()
		eventually(t, "turns of the first worker", func() bool { return turns[0].Load() > start+calls })
	}
	goOn(2 * turnTicks / flushTicks) // a turn that was under way is over
	before := turns[1].Load()
	goOn(8 * turnTicks / flushTicks)
	assert.Equal(t, before, turns[1].Load())
	isGone.Store(true)
	stop()
	result := <-solve.done
	assert.Equal(t, core.Unsatisfiable, result.Status)
	assert.Equal(t, Retired, result.Helpers[0].State)
}

func TestMachinesThatLoseTouchLetGoAndMeetAgain(t *testing.T) {
	b := newBroker(0)
	b.lease = 200 * time.Millisecond
	plug := b.plug()
	var isMended, isHelping atomic.Bool
	solve := inBackground(t, minimisation(), Options{Cluster: b.plug(), Threads: 1}, abroad(doze))
	log := func(line string) {
		isHelping.Store(strings.Contains(line, "helping"))
	}
	volunteer(t, Options{Cluster: plug, Threads: 1, Log: log}, abroad(func(s *fakeSolver) exchange.Outcome {
		if isMended.Load() {
			return finds(exhaust, 3)(s)
		}
		return doze(s)
	}))
	solve.await(t, "the helper", func(r Result) bool { return len(r.Helpers) > 0 && isHelping.Load() })
	plug.cut(true)
	solve.await(t, "its loss", func(r Result) bool { return r.Helpers[len(r.Helpers)-1].State == Retired })
	eventually(t, "the helper's giving up", func() bool { return !isHelping.Load() })
	isMended.Store(true)
	plug.cut(false)
	result := <-solve.done
	assert.Equal(t, core.Optimal, result.Status)
	assert.EqualValues(t, 3, result.Best.Objective())
}

func TestSolvesThatShareHelpersNeverMix(t *testing.T) {
	b := newBroker(0)
	for range 2 {
		volunteer(t, Options{Cluster: b.plug(), Threads: 1}, core.Compile)
	}
	var solves []*background
	var optima []int64
	for seed := range uint64(5) {
		m, optimum := knapsack(seed, 14)
		opts := Options{Cluster: b.plug(), Threads: 1, Strategies: list(t, "lcg")}
		solves, optima = append(solves, inBackground(t, m, opts, compileLazy)), append(optima, optimum)
	}
	for i, solve := range solves {
		result := <-solve.done
		assert.Equal(t, core.Optimal, result.Status)
		assert.Equal(t, optima[i], result.Best.Objective())
		assert.Contains(t, result.Prover, "helper")
		assert.Empty(t, result.Warnings)
	}
}

func TestAHelpersFailureTaintsTheRun(t *testing.T) {
	b := newBroker(0.3)
	volunteer(t, Options{Cluster: b.plug(), Threads: 1}, abroad(func(*fakeSolver) exchange.Outcome { panic("a bug") }))
	var hasFailed atomic.Bool
	solve := inBackground(t, minimisation(), Options{Cluster: b.plug(), Threads: 1}, abroad(func(s *fakeSolver) exchange.Outcome {
		if hasFailed.Load() {
			return finds(exhaust, 3)(s)
		}
		return doze(s)
	}))
	solve.await(t, "the fault", func(r Result) bool { return len(r.Faults) > 0 })
	hasFailed.Store(true)
	result := <-solve.done
	assert.Equal(t, core.Satisfied, result.Status)
	assert.Equal(t, Failed, result.Helpers[0].State)
}

func TestExactFloatsAndAClampCross(t *testing.T) {
	b := newBroker(0)
	volunteer(t, Options{Cluster: b.plug(), Threads: 1}, core.Compile)
	opts := Options{Cluster: b.plug(), Strategies: list(t, "lcg")}
	floats := read(t, `var 1..9: n; var 0.0..99.0: f; var 0.0..99.0: g;
		constraint int2float(n, f); constraint float_lin_eq([0.25, -1.0], [f, g], 0.0); constraint float_le(g, 1.8); solve maximize g;`)
	result := solveLazily(t, floats.Model(), opts)
	assert.Equal(t, core.Optimal, result.Status)
	assert.Equal(t, 1.75, result.Best.FloatObjective())

	// The helper's search ends at the clamp, which only the starter may judge.
	const price = 1 << 50
	beyond := new(core.Model)
	cost, ys := beyond.NewInt(0, math.MaxInt64), []core.Var{beyond.NewInt(0, 9), beyond.NewInt(0, 9), beyond.NewInt(0, 9)}
	beyond.AllDifferent(ys...)
	for _, y := range ys {
		beyond.Linear([]int64{price, -1}, []core.Var{y, cost}, core.AtMost, 0)
	}
	beyond.Minimise(cost)
	solve := inBackground(t, beyond, opts, func(ctx context.Context, m *model.Model, request exchange.Request) (exchange.Program, error) {
		if request.Sequel.Stage != exchange.Clamped {
			return core.Compile(ctx, m, request)
		}
		return compileLazy(ctx, m, request)
	})
	result = <-solve.done
	assert.Equal(t, core.Optimal, result.Status)
	assert.EqualValues(t, 2*price, result.Best.Objective())
	assert.Len(t, result.Helpers, 1)
	assert.Contains(t, result.Warnings[0], "stays on this machine: what is left lies past the clamp")
}

func TestASearchThatCannotCrossSaysSo(t *testing.T) {
	b := newBroker(0)
	volunteer(t, Options{Cluster: b.plug(), Threads: 1}, core.Compile)
	custom := minimisation()
	open(custom).Customs = []model.Custom{{Name: "anything", Holds: func([]int64) bool { return true }, Propagate: func(model.Narrower) {}}}
	continuous := read(t, "var 0.0..9.0: f; var 0.0..9.0: g; constraint float_lin_le([3.0, 1.0], [f, g], 1.0); solve maximize f;").Model()
	for why, m := range map[string]*core.Model{"an enumeration": satisfaction(), "propagators": custom, "continuous floats": continuous} {
		result, err := Solve(within(t), m, Options{Cluster: b.plug(), Threads: 1, All: true})
		require.NoError(t, err)
		assert.Equal(t, Complete, result.Stop, why)
		assert.Empty(t, result.Helpers, why)
		assert.Regexp(t, "stays on this machine: .*"+why, strings.Join(result.Warnings, "\n"))
	}
	_, err := Solve(t.Context(), minimisation(), Options{Cluster: b.plug(), Deterministic: true})
	assert.ErrorIs(t, err, errDeterministicCluster)
	assert.Error(t, Join(t.Context(), Options{}))
}
