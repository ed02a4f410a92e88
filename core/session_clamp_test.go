package core_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/core"
)

// A variable that no constraint reads when it is clamped may be read by whatever comes later.
func TestASessionProvesNothingByTheClampOnAnIdleVariable(t *testing.T) {
	const far = 1 << 50
	for name, later := range map[string]struct {
		change  func(m *core.Model, x core.Var)
		assumes bool
	}{
		"assumption": {func(*core.Model, core.Var) {}, true},
		"constraint": {func(m *core.Model, x core.Var) { m.Call("int_le", far, x) }, false},
		"goal":       {(*core.Model).Maximise, false},
	} {
		var m core.Model
		x := m.NewInt(0, math.MaxInt64)
		session := core.NewSession(&m, core.SolverOptions{})
		_, err := session.Solve(t.Context())
		require.NoError(t, err)
		var assumed []core.Condition
		if later.change(&m, x); later.assumes {
			assumed = append(assumed, core.Condition{Var: x, Min: far, Max: far})
		}
		answer, err := session.Solve(t.Context(), assumed...)
		require.NoError(t, err)
		assert.NotContains(t, []core.Status{core.Unsatisfiable, core.Optimal}, answer.Status, name)
	}
}
