package main

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// floatKnapsack has a profit far below 1, which a gap or a log in integers would round away. With slack,
// a continuous share of one more item is taken.
func floatKnapsack(t *testing.T, slack bool) string {
	var text strings.Builder
	var names, weights, profits []string
	for i := range 14 {
		fmt.Fprintf(&text, "var 0..1: n%d; var 0.0..1.0: x%d;\n", i, i)
		names, weights = append(names, fmt.Sprint("x", i)), append(weights, fmt.Sprintf("%d.5", 10+i*i%17))
		profits = append(profits, fmt.Sprintf("0.0%d", 11+i*i%17+i%3))
	}
	text.WriteString("var 0.0..1.0: profit :: output_var;\n")
	for i := range names {
		if i > 0 || !slack {
			fmt.Fprintf(&text, "constraint int2float(n%d, x%d);\n", i, i)
		}
	}
	xs := strings.Join(names, ", ")
	fmt.Fprintf(&text, "constraint float_lin_le([%s], [%s], 100.25);\n", strings.Join(weights, ", "), xs)
	fmt.Fprintf(&text, "constraint float_lin_eq([%s, -1.0], [%s, profit], 0.0);\nsolve maximize profit;\n", strings.Join(profits, ", "), xs)
	return file(t, "floats.fzn", text.String())
}

func number(t *testing.T, text string) float64 {
	value, err := strconv.ParseFloat(text, 64)
	require.NoError(t, err)
	return value
}

func TestGapsAndTheLogReadAFloatObjective(t *testing.T) {
	for _, slack := range []bool{false, true} {
		path := floatKnapsack(t, slack)
		whole := portfolio(t, "-s", "-v", "-p", "1", "--deterministic", path)
		_, status := whole.solutions()
		require.Equal(t, "==========\n", status, whole.stderr)
		optimum := number(t, whole.statistics()["objective"])
		logged := regexp.MustCompile(`objective (\S+?),? `).FindAllStringSubmatch(whole.stderr, -1)
		require.NotEmpty(t, logged, whole.stderr)
		assert.InDelta(t, optimum, number(t, logged[len(logged)-1][1]), 1e-6)

		for flag, most := range map[string]float64{"--gap=20%": 0.2, "--absolute-gap=0.2": 0.2, "--gap=0.001": 0.001} {
			got := portfolio(t, "-s", "-p", "1", "--deterministic", flag, path)
			objective, bound := number(t, got.statistics()["objective"]), number(t, got.statistics()["objectiveBound"])
			assert.LessOrEqual(t, objective, optimum+1e-6, flag)
			assert.GreaterOrEqual(t, bound, optimum-1e-6, flag)
			assert.LessOrEqual(t, math.Abs(bound-objective), most, flag)
			if _, status := got.solutions(); most > 0.1 && !slack {
				assert.Empty(t, status, "%s stops before the proof", flag)
			}
		}
	}
}
