package core_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/core"
	"example.com/portfolio/worker"
)

func TestFloatObjectivesKeepTheIntegerNames(t *testing.T) {
	var m core.Model
	x, y := m.NewFloat(0, 10), m.NewFloat(0, math.Inf(1))
	m.Call("float_lin_le", []float64{1, 2}, []core.FloatVar{x, y}, 2.5)
	m.MaximiseFloat(y)
	result, err := worker.Solve(t.Context(), &m, worker.Options{Threads: 2})
	require.NoError(t, err)
	assert.Equal(t, core.Optimal, result.Status)
	assert.Equal(t, []float64{0, 1.25, 1.25, 1.25}, []float64{result.Best.Float(x), result.Best.Float(y), result.Best.FloatObjective(), result.FloatBound})
	assert.Equal(t, []int64{1, 2}, []int64{result.Best.Objective(), result.Bound})
}

func TestMisusedFloatsAreRefused(t *testing.T) {
	for want, misuse := range map[string]func(m *core.Model){
		"NaN":                      func(m *core.Model) { m.NewFloat(0, math.NaN()) },
		"argument 2: NaN":          func(m *core.Model) { m.Call("float_le", 1.0, math.NaN()) },
		"expected var float":       func(m *core.Model) { m.Call("float_le", m.NewInt(0, 1), 1.0) },
		"expected var int":         func(m *core.Model) { m.Call("int_le", m.NewFloat(0, 1), 1) },
		"is not a float":           func(m *core.Model) { m.MinimiseFloat(core.FloatVar(m.NewInt(0, 1))) },
		"tolerance must be from 1": func(m *core.Model) { m.SetFloatTolerance(0) },
	} {
		var m core.Model
		misuse(&m)
		assert.ErrorContains(t, m.Err(), want)
	}
}
