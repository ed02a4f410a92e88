package worker

import (
	"context"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/core"
	"example.com/portfolio/fzn"
	"example.com/portfolio/internal/draw"
	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/options"
	"example.com/portfolio/internal/remote"
)

// puppet is a helper that says what a test tells it to, over a network that loses nothing.
type puppet struct {
	*remote.Line
	t       *testing.T
	run     remote.ID
	offer   remote.Offer
	program exchange.Program
}

// triangle has two variables whose sum, at least 10, is to be minimised.
const triangle = `var 0..99: a; var 0..99: b; var 0..198: sum; constraint int_lin_eq([1, 1, -1], [a, b, sum], 0);
	constraint int_lin_le([-2, -3], [a, b], -30); constraint int_lin_le([-3, -2], [a, b], -20); solve minimize sum;`

func withPuppet(t *testing.T) (*puppet, *background) {
	b, m := newBroker(0), read(t, triangle).Model()
	program, fingerprint := loadPortable(open(m))
	p := &puppet{Line: remote.Open(b.plug()), t: t, program: program}
	p.offer = remote.Offer{Machine: "puppet", Build: remote.Build(), Fingerprint: fingerprint, Threads: 1}
	t.Cleanup(p.Close)
	p.Listen(remote.Calls)
	solve := inBackground(t, m, Options{Cluster: b.plug(), Threads: 1, Strategies: list(t, "lcg")}, compileLazy)
	p.run = (<-p.Inbox).From
	p.Listen(p.run.Helper(p.ID))
	return p, solve
}

func loadPortable(m *model.Model) (_ exchange.Program, fingerprint string) {
	program, err := core.Compile(context.Background(), m, exchange.Request{Options: options.Default(), Solvers: 2})
	if err != nil {
		return nil, err.Error()
	}
	p, why := portable(program)
	if p == nil {
		return program, why
	}
	return program, p.Fingerprint(context.Background())
}

// apply returns the answer to an offer.
func (p *puppet) apply() remote.Message {
	for start := time.Now(); time.Since(start) < patience; {
		e := <-p.Inbox
		if _, isCall := e.Message.(*remote.Call); !isCall {
			return e.Message
		}
		p.Send(p.run.Starter(), &p.offer)
	}
	p.t.Fatal("the starter does not answer")
	return nil
}

// tell returns once the starter has taken the news in, or has ended.
func (p *puppet) tell(news remote.News) {
	p.Send(p.run.Starter(), &news)
	p.Send(p.run.Starter(), new(remote.Fetch))
	for {
		switch (<-p.Inbox).Message.(type) {
		case *remote.Chunk, *remote.End:
			return
		}
	}
}

// recorder is the link of a solver that works alone.
type recorder struct {
	exchange.Alone
	best  *exchange.Solution
	inbox []exchange.Message
}

func (*recorder) Stopped() bool                 { return false }
func (*recorder) Wants(exchange.Quality) bool   { return true }
func (r *recorder) Submit(s *exchange.Solution) { r.best = s }

func (r *recorder) Import(m *exchange.Message) bool {
	if len(r.inbox) == 0 {
		return false
	}
	*m, r.inbox = r.inbox[0], r.inbox[1:]
	return true
}

func (p *puppet) optimum() *exchange.Solution {
	var link recorder
	for solver := p.program.NewSolver(options.Default(), 0, &link); solver.Run(1e6) != exchange.Exhausted; {
	}
	return link.best
}

func TestNothingCountsBeforeTheSolutionThatItRestsOn(t *testing.T) {
	p, solve := withPuppet(t)
	require.IsType(t, new(remote.Seat), p.apply())
	best := p.optimum()
	news := remote.News{Premise: best.Cost, Bound: 150, Exhausted: true} // as if the solution had been lost
	p.tell(news)
	assert.Equal(t, core.Unknown, solve.Result().Status)
	assert.False(t, solve.Result().HasBound)

	news.Solution = best
	p.tell(news)
	result := <-solve.done
	assert.Equal(t, core.Optimal, result.Status)
	assert.EqualValues(t, 10, result.Best.Objective())
}

func TestAHelperThatSendsNonsenseIsDroppedAndNothingIsProved(t *testing.T) {
	unknown := exchange.Branch{Condition: exchange.Condition{Name: 1 << 30}}
	letter := func(kind exchange.Kind, size int, words ...uint64) func(*remote.News) {
		return func(n *remote.News) {
			n.Letters = []exchange.Message{{Quality: exchange.Quality{Kind: kind, Size: size}, Words: words}}
		}
	}
	for want, spoil := range map[string]func(*remote.News){
		"false solution: constraint": func(n *remote.News) { n.Solution.Values[0]++ },
		"false solution: the objec":  func(n *remote.News) { n.Solution.Cost-- },
		"false solution: 1 values":   func(n *remote.News) { n.Solution.Values = n.Solution.Values[:1] },
		"false solution: it has 0":   func(n *remote.News) { n.Solution.Inner = nil },
		"no literal on variable":     letter(exchange.Clause, 1, 1<<30, 0),
		"a clause of 2 literals":     letter(exchange.Clause, 2, 8, 0, 8),
		"a clause of 1 literals":     letter(exchange.Bound, 1),
		"a row is cut short":         letter(exchange.Row, 1, 0, 2),
		"a row has a term":           letter(exchange.Row, 1, 0, 1<<30, 1),
		"not its own":                func(n *remote.News) { n.Reports = []remote.Report{{Worker: 0}} },
		"in the shared tree": func(n *remote.News) {
			n.Reports = []remote.Report{{Worker: 1, Report: exchange.Report{Leaf: 1, Split: unknown}}}
		},
	} {
		t.Run(want, func(t *testing.T) {
			p, solve := withPuppet(t)
			p.apply()
			best := p.optimum()
			news := remote.News{Premise: best.Cost, Solution: best, Bound: math.MinInt64, Exhausted: true}
			spoil(&news)
			p.tell(news)
			result := solve.end()
			assert.Equal(t, core.Unknown, result.Status)
			require.Len(t, result.Faults, 1)
			assert.ErrorContains(t, result.Faults[0], want)
		})
	}
}

func TestAnotherBuildOrPresolvedModelIsRefused(t *testing.T) {
	for want, change := range map[string]func(*remote.Offer){
		"its build (v0.0.1) differs":          func(o *remote.Offer) { o.Build = "v0.0.1" },
		"its presolved model (other) differs": func(o *remote.Offer) { o.Fingerprint = "other" },
	} {
		p, solve := withPuppet(t)
		change(&p.offer)
		assert.Contains(t, p.apply().(*remote.Dismissal).Refusal, want)
		p.tell(remote.News{Premise: remote.NoSolution, Exhausted: true})
		result := solve.end()
		assert.Equal(t, core.Unknown, result.Status)
		require.Len(t, result.Warnings, 1)
		assert.Contains(t, result.Warnings[0], "helper puppet is refused: "+want)
	}
}

func TestAHelperRefusesTheCallOfAnotherBuild(t *testing.T) {
	b := newBroker(0)
	volunteer(t, Options{Cluster: b.plug(), Threads: 1}, core.Compile)
	starter := remote.Open(b.plug())
	defer starter.Close()
	starter.Listen(starter.ID.Starter())
	eventually(t, "an answer", func() bool {
		starter.Send(remote.Calls, &remote.Call{Build: "v0.0.1", JobBytes: 1})
		return len(starter.Inbox) > 0
	})
	assert.Contains(t, (<-starter.Inbox).Message.(*remote.Leave).Refusal, "differs from the starter's (v0.0.1)")
}

func TestAModelThatHasTravelledLoadsAlike(t *testing.T) {
	if testing.Short() {
		t.Skip("it has one goroutine")
	}
	var models []*model.Model
	for seed := range uint64(200) {
		kinds := [...]func(*rand.Rand) *draw.Spec{draw.Small, draw.Patterned, draw.Unbounded, draw.Small}
		m := new(model.Model)
		require.NoError(t, kinds[seed%4](rand.New(rand.NewPCG(seed, 5))).Build(m))
		models = append(models, m)
	}
	paths, _ := filepath.Glob("../cmd/portfolio/testdata/cases/*.fzn")
	require.NotEmpty(t, paths)
	for _, path := range paths {
		text, err := os.ReadFile(path)
		require.NoError(t, err)
		if problem, err := fzn.Read(t.Context(), strings.NewReader(string(text)), path); err == nil && len(text) < 1e4 {
			models = append(models, open(problem.Model()))
		}
	}
	fingerprints := map[string]bool{}
	for i, m := range models {
		packed, err := (&remote.Job{Model: m}).Pack(t.Context())
		require.NoError(t, err)
		job, err := remote.Unpack(packed)
		require.NoError(t, err, "model %d", i)
		_, want := loadPortable(m)
		_, got := loadPortable(job.Model)
		require.Equal(t, want, got, "model %d", i)
		fingerprints[got] = true
	}
	assert.Greater(t, len(fingerprints), len(models)/3)
}

// FuzzImport gives a solver whatever passes the checks. It may be false, but must not make it panic.
func FuzzImport(f *testing.F) {
	text, _ := pigeons(4, 5)
	problem, err := fzn.Read(f.Context(), strings.NewReader(text+"var bool: p; constraint int_lin_le_reif([2, 3], [x0, x1], 9, p); solve maximize x2;"), "")
	require.NoError(f, err)
	program, _ := loadPortable(open(problem.Model()))
	checks, _ := portable(program)
	rng := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		f.Add(uint8(rng.IntN(3)), rng.Uint64N(200), rng.Int64N(12)-6, rng.Uint64N(200), rng.Int64N(12)-6, rng.Int64N(12)-6)
	}
	f.Fuzz(func(_ *testing.T, kind uint8, x uint64, a int64, y uint64, b, c int64) {
		var link recorder
		for _, words := range [][]uint64{
			{x, uint64(a)}, {x, uint64(a), uint64(b)}, {x, uint64(a), y, uint64(b)},
			{uint64(c), x >> 2, uint64(a), y >> 2, uint64(b)}, {uint64(c), x >> 2, uint64(a), y>>2 | 1<<32, uint64(b), uint64(c)},
		} {
			m := exchange.Message{Quality: exchange.Quality{Kind: exchange.Kind(kind % 3), Size: len(words) / 2}, Words: words}
			if checks.CheckMessage(&m) == nil {
				link.inbox = append(link.inbox, m)
			}
		}
		opts := options.Default()
		opts.LearnRows = true
		solver := program.NewSolver(opts, 0, &link)
		for i := 0; i < 10 && solver.Run(1e5) == exchange.Paused; i++ {
		}
	})
}
