package throttle

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/portfolio/core/internal/engine"
)

const calls = 10000

// runs counts the calls that get through to a propagator that never pushes.
func runs(t Throttle, s *engine.Propagation, ok bool) (n int) {
	for range calls {
		t.Run(s, func(*engine.Propagation) bool { n++; return ok })
	}
	return n
}

func TestOnlyFruitlessRunsAboveTheRootAreSkipped(t *testing.T) {
	s := engine.New()
	require.Equal(t, calls, runs(New(true), &s.Propagation, true))
	s.Decide(s.Atom(s.Loader().NewBool()))
	require.Equal(t, calls, runs(New(false), &s.Propagation, true))
	require.Equal(t, calls, runs(New(true), &s.Propagation, false))
	require.Less(t, runs(New(true), &s.Propagation, true), calls/10)
}

func TestFailuresEndTheSkipping(t *testing.T) {
	s := engine.New()
	s.Decide(s.Atom(s.Loader().NewBool()))
	idle := Throttle{enabled: true, debt: maxDebt, pause: maxDebt / debtPerSkip}
	require.Equal(t, calls-idle.pause, runs(idle, &s.Propagation, false))
}
