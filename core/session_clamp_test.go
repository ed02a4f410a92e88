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
	for name, ask := range map[string]func(m *core.Model, x core.Var) []core.Condition{
		"assumption": func(_ *core.Model, x core.Var) []core.Condition {
			return []core.Condition{{Var: x, Min: far, Max: far}}
		},
		"constraint": func(m *core.Model, x core.Var) []core.Condition { m.Call("int_le", far, x); return nil },
		"goal":       func(m *core.Model, x core.Var) []core.Condition { m.Maximise(x); return nil },
	} {
		var m core.Model
		x := m.NewInt(0, math.MaxInt64)
		session := core.NewSession(&m, core.SolverOptions{})
		_, err := session.Solve(t.Context())
		require.NoError(t, err)
		answer, err := session.Solve(t.Context(), ask(&m, x)...)
		require.NoError(t, err)
		assert.NotContains(t, []core.Status{core.Unsatisfiable, core.Optimal}, answer.Status, name)
	}
}
