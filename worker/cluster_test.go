package worker

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/core"
	"example.com/portfolio/internal/draw"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/options"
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

func TestHelpersAloneGiveTheRightAnswerOverABadNetwork(t *testing.T) {
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 17))
		var m model.Model
		if [...]func(*rand.Rand) *draw.Spec{draw.Small, draw.Patterned}[seed%2](rng).Build(&m) != nil {
			continue
		}
		all, ok := everySolution(&m)
		if !ok {
			continue
		}
		b := newBroker(0.1)
		b.maxPayload = 300
		first := volunteer(t, Options{Cluster: b.plug(), Threads: 1}, core.Compile)
		second := volunteer(t, Options{Cluster: b.plug(), Threads: 2}, core.Compile)
		result := solveLazily(t, wrap(&m), Options{Cluster: b.plug(), Seed: seed, Strategies: list(t, "lcg,llg-strong,lcg+tree,llg+tree")})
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
