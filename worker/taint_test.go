package worker

import (
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/atomic"

	"example.com/portfolio/core"
	"example.com/portfolio/internal/exchange"
)

// failures are the ways in which a worker shows that it is broken.
var failures = map[string]script{
	"panic": crash,
	"false solution": func(s *fakeSolver) exchange.Outcome {
		s.cost(-5)
		return exchange.Paused
	},
}

func crash(*fakeSolver) exchange.Outcome { panic("boom") }

// afterFailure idles until a worker has been dropped for a fault.
func afterFailure(next script) script {
	return func(s *fakeSolver) exchange.Outcome {
		if len(s.Link.(*link).run.result().Faults) == 0 {
			return exchange.Paused
		}
		return next(s)
	}
}

func assertNoProof(t *testing.T, result Result, status core.Status) {
	t.Helper()
	assert.Equal(t, status, result.Status)
	assert.False(t, result.HasBound)
	assert.Empty(t, result.Prover)
	assert.Len(t, result.Faults, 1)
}

func TestNothingThatAFailedWorkerSaidSupportsAClaim(t *testing.T) {
	for failure, fail := range failures {
		exports := func(s *fakeSolver) exchange.Outcome {
			s.Export(&exchange.Message{Words: []uint64{1}})
			if s.calls == 0 {
				return exchange.Paused
			}
			return fail(s)
		}
		believes := func(s *fakeSolver) exchange.Outcome {
			if s.Import(new(exchange.Message)) {
				return exchange.Exhausted
			}
			return exchange.Paused
		}
		improvesLater := func(s *fakeSolver) exchange.Outcome {
			if s.Incumbent() == nil {
				return finds(idle, 100)(s)
			}
			return finds(retire, 50)(s)
		}
		for name, tc := range map[string]struct {
			failing, peer script
			gap           float64
			status        core.Status
			objective     int64
		}{
			"unsatisfiable by its export": {exports, believes, 0, core.Unknown, 0},
			"optimal by its export":       {finds(exports, 7), believes, 0, core.Satisfied, 7},
			"its bound is reported":       {proves(fail, 5), finds(retire, 7), 0, core.Satisfied, 7},
			"a peer's bound is reported":  {exports, finds(proves(retire, 5), 7), 0, core.Satisfied, 7},
			"its bound meets a solution":  {proves(fail, 100), improvesLater, 0, core.Satisfied, 50},
			"its bound is within the gap": {proves(fail, 95), improvesLater, 0.1, core.Satisfied, 50},
		} {
			t.Run(failure+"/"+name, func(t *testing.T) {
				inEveryMode(t, func(t *testing.T, opts Options) {
					opts.Gap = tc.gap
					result, _ := fake(tc.failing, afterFailure(tc.peer)).play(t, minimisation(), opts)
					assertNoProof(t, result, tc.status)
					assert.Equal(t, tc.objective, result.Best.Objective())
				})
			})
		}
	}
}

// A peer may finish the proof while the broken worker is still on its way to failing.
func TestAFailureWithdrawsAnEarlierProof(t *testing.T) {
	for failure, fail := range failures {
		t.Run(failure, func(t *testing.T) {
			var started atomic.Bool
			late := func(s *fakeSolver) exchange.Outcome {
				for started.Store(true); !s.Stopped(); {
					runtime.Gosched()
				}
				return fail(s)
			}
			prover := func(s *fakeSolver) exchange.Outcome {
				if !started.Load() {
					return exchange.Paused
				}
				return finds(exhaust, 7)(s)
			}
			result, _ := fake(late, prover).play(t, minimisation(), Options{Threads: 2})
			assertNoProof(t, result, core.Satisfied)
			assert.Equal(t, []string{taintedProof}, result.Warnings)
		})
	}
}

func TestAPanicLeavesEnumerationUnproved(t *testing.T) {
	for _, opts := range []Options{{Threads: 1, All: true}, {Threads: 2, All: true}} {
		result, seen := fake(afterFailure(enumerator), crash).play(t, satisfaction(), opts)
		assert.Len(t, seen, size)
		assertNoProof(t, result, core.Satisfied)
	}
}

// brittleSolver panics between its turns.
type brittleSolver struct{ fakeSolver }

func (*brittleSolver) Shed()        { panic("boom") }
func (*brittleSolver) Bytes() int64 { panic("boom") }

func TestAPanicBetweenTurnsTaintsTheRun(t *testing.T) {
	for name, call := range map[string]func(*member){
		"shedding": (*member).shed,
		"leaving":  func(w *member) { w.dismiss(Stopped) },
	} {
		t.Run(name, func(t *testing.T) {
			r := newRun(minimisation(), Options{Threads: 2, Strategies: list(t, "lcg")}, func() {})
			require.NoError(t, r.load(t.Context(), fake(finds(exhaust, 7)).compile))
			broken, peer := r.members[0], r.members[1]
			broken.state, broken.solver = Running, new(brittleSolver)
			call(broken)
			peer.takeTurn(1)
			r.settle(peer)
			assertNoProof(t, r.result(), core.Satisfied)
			assert.Equal(t, Failed, broken.state)
		})
	}
}
