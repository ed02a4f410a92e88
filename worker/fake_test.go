package worker

import (
	"context"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"go.uber.org/atomic"
	"go.uber.org/goleak"

	"example.com/portfolio/core"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/options"
	"example.com/portfolio/internal/stats"
	"example.com/portfolio/strategies"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// script is what a fake solver does in one call of Run.
type script func(s *fakeSolver) exchange.Outcome

// fakeProgram stands in for the engine, so that tests choose the interleaving.
// Worker i runs script i, modulo their number.
type fakeProgram struct {
	scripts []script
	shape   exchange.Shape
	doubt   string // why it is not conclusive
	request exchange.Request
	made    atomic.Int64
}

func fake(scripts ...script) *fakeProgram { return &fakeProgram{scripts: scripts} }

func (p *fakeProgram) compile(_ context.Context, _ *model.Model, req exchange.Request) (exchange.Program, error) {
	p.request = req
	return p, nil
}

func (p *fakeProgram) Shape() exchange.Shape { return p.shape }

func (p *fakeProgram) Conclusive(*exchange.Solution) (bool, string) { return p.doubt == "", p.doubt }

func (p *fakeProgram) NewSolver(opts options.Options, seed uint64, l exchange.Link) exchange.Solver {
	p.made.Inc()
	index := l.(*link).index
	return &fakeSolver{Link: l, program: p, index: index, opts: opts, seed: seed, script: p.scripts[index%len(p.scripts)]}
}

type fakeSolver struct {
	exchange.Link
	program  *fakeProgram
	index    int
	opts     options.Options
	seed     uint64
	script   script
	counters stats.Counters

	calls    int64 // of Run, before this one
	ticks    int64 // what this call costs: all that it was given, unless the script says less
	memo     int64 // for the script's own use
	from, to int64 // the values that enumerator has yet to find
	fixed    []byte
	learnt   []byte
}

func (s *fakeSolver) Run(ticks int64) exchange.Outcome {
	s.ticks = ticks
	outcome := s.script(s)
	s.calls++
	s.counters.Ticks += s.ticks
	s.counters.Failures++
	return outcome
}

func (s *fakeSolver) Counters() *stats.Counters { return &s.counters }
func (s *fakeSolver) Bytes() int64              { return int64(len(s.fixed) + len(s.learnt)) }
func (s *fakeSolver) Shed()                     { s.learnt = nil }

// cost submits x = v to a model that minimises x, and assign to one with no objective.
func (s *fakeSolver) cost(v int64)   { s.Submit(&exchange.Solution{Values: []int64{v}, Cost: v}) }
func (s *fakeSolver) assign(v int64) { s.Submit(&exchange.Solution{Values: []int64{v}}) }

func idle(*fakeSolver) exchange.Outcome    { return exchange.Paused }
func exhaust(*fakeSolver) exchange.Outcome { return exchange.Exhausted }
func retire(*fakeSolver) exchange.Outcome  { return exchange.Retired }

// finds submits the costs, and goes on with next.
func finds(next script, costs ...int64) script {
	return func(s *fakeSolver) exchange.Outcome {
		for _, v := range costs {
			s.cost(v)
		}
		return next(s)
	}
}

// proves proves a bound, and goes on with next.
func proves(next script, cost int64) script {
	return func(s *fakeSolver) exchange.Outcome {
		s.ProveBound(cost)
		return next(s)
	}
}

// afterIncumbent idles until there is a solution.
func afterIncumbent(next script) script {
	return func(s *fakeSolver) exchange.Outcome {
		if s.Incumbent() == nil {
			return exchange.Paused
		}
		return next(s)
	}
}

// enumerator finds one value of x in each call. A part is a range of them, as two conditions.
func enumerator(s *fakeSolver) exchange.Outcome {
	peers := s.Link.(exchange.PartLink)
	s.ticks = 1 << 12
	if s.from == s.to {
		part, ok := peers.TakePart()
		if !ok {
			return exchange.Waiting
		}
		if s.from, s.to = 0, size; part != nil {
			s.from, s.to = part[0].Value, part[1].Value
		}
	}
	if middle := (s.from + s.to) / 2; middle > s.from && peers.PartWanted() {
		peers.GivePart(exchange.Cube{{Condition: exchange.Condition{Value: middle}}, {Condition: exchange.Condition{Value: s.to}}})
		s.to = middle
	}
	s.assign(s.from)
	s.from++
	return exchange.Paused
}

// The models have one variable, x, which takes size values from 0.
const x, size = core.Var(0), 1000

func satisfaction() *core.Model {
	var m core.Model
	open(&m).NewInt(model.Range(0, size-1)) // not through core, so that x is its number in every model
	return &m
}

func minimisation() *core.Model {
	m := satisfaction()
	m.Minimise(x)
	return m
}

func list(t *testing.T, text string) []strategies.Strategy {
	parsed, err := strategies.ParseList(text)
	require.NoError(t, err)
	return parsed
}

// play solves m with at least one worker for each script, and returns the values
// of x that reached the caller.
func (p *fakeProgram) play(t *testing.T, m *core.Model, opts Options) (Result, []int64) {
	t.Helper()
	if opts.Strategies == nil {
		opts.Strategies = slices.Repeat(list(t, "lcg"), len(p.scripts))
	}
	var seen []int64
	opts.OnSolution = func(s core.Solution) error {
		seen = append(seen, s.Value(x))
		return nil
	}
	result, err := solve(t.Context(), m, opts, p.compile)
	require.NoError(t, err)
	require.EqualValues(t, len(seen), result.Solutions)
	return result, seen
}

// inEveryMode runs a test with turns on one thread, with free threads and in lockstep.
func inEveryMode(t *testing.T, test func(t *testing.T, opts Options)) {
	t.Run("one thread", func(t *testing.T) { test(t, Options{Threads: 1}) })
	t.Run("free", func(t *testing.T) { test(t, Options{Threads: 2}) })
	t.Run("lockstep", func(t *testing.T) { test(t, Options{Threads: 2, Deterministic: true}) })
}
