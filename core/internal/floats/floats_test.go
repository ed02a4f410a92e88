package floats_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/core"
	"example.com/portfolio/fzn"
	"example.com/portfolio/internal/model"
	"example.com/portfolio/worker"
)

func solve(t *testing.T, text string) (printed []string, result worker.Result) {
	t.Helper()
	p, err := fzn.Read(t.Context(), strings.NewReader(text), "m.fzn")
	require.NoError(t, err, text)
	result, err = worker.Solve(t.Context(), p.Model(), worker.Options{Threads: 1, All: true, WorkLimit: 3e7, OnSolution: func(s core.Solution) error {
		printed = append(printed, strings.TrimSpace(string(p.AppendSolution(nil, s))))
		return nil
	}})
	require.NoError(t, err, text)
	require.Empty(t, result.Faults, text)
	return printed, result
}

func TestTheContract(t *testing.T) {
	const n, x = "var 0..9: n; var float: f; constraint int2float(n, f);", "var float: x :: output_var;"
	for _, tc := range []struct {
		name, text string
		status     core.Status
		last       string
	}{
		{"decimals", n + x + "constraint float_lin_eq([0.1], [f], 0.3); constraint float_times(f, 0.1, x); solve satisfy;", core.AllSolutions, "x = 0.3;"},
		{"a folded third", n + x + "constraint float_lin_eq([0.3333333333333333], [f], 1.0); constraint float_eq(f, x); solve satisfy;", core.AllSolutions, "x = 3.0;"},
		{"a near miss", n + "constraint float_lin_eq([0.333333333333], [f], 1.0); solve satisfy;", core.Unsatisfiable, ""},
		{"a folded bound", n + "var 0.0..2.099999999999999: x :: output_var; constraint float_times(f, 0.7, x); solve maximize x;", core.Optimal, "x = 2.1;"},
		{"a quotient", n + x + "constraint float_div(1, f, x); solve minimize x;", core.Optimal, "x = 0.1111111111111111;"},
		{"single values", "var {0.5, 2.25}: x :: output_var; solve maximize x;", core.Optimal, "x = 2.25;"},
		{"cases", x + "var bool: a; var bool: b; constraint float_eq_imp(x, 0.5, a); constraint float_eq_reif(x, 1.5, b);" +
			"constraint bool_clause([a, b], []); solve satisfy;", core.AllSolutions, "x = 1.5;"},
		{"both sides of a condition", x + "var bool: a; var bool: b; var bool: c; constraint float_eq_imp(x, 0.5, a); constraint float_eq_imp(x, 1.5, b);" +
			"constraint bool_clause([a], [c]); constraint array_bool_or([b, c], true); solve satisfy;", core.AllSolutions, "x = 1.5;"},
		{"one side of a condition", "var 0.0..2.0: x :: output_var; var bool: a; var bool: b; var bool: c; constraint float_eq_imp(x, 0.5, a);" +
			"constraint float_eq_imp(x, 1.5, b); constraint bool_clause([a], [c]); constraint bool_clause([b], [c]); solve maximize x;", core.Optimal, "x = 2.0;"},
		{"holes", "var 0.0..1.0 union 2.5..3.0: x :: output_var; constraint float_lt(1, x); solve minimize x;", core.Optimal, "x = 2.5;"},
		{"outside a range", x + "constraint float_in_reif(x, 0.0, 2.0, false); constraint float_dom(x, [1.0, 2.0]); solve satisfy;", core.Unsatisfiable, ""},
		{"overflow", "var 0..1000000000000: n :: output_var; var float: f; var float: g; constraint int2float(n, f);" +
			"constraint float_lin_eq([1.2345678901234, -1.0], [f, g], 0.5); constraint float_le(g, 100.0); solve maximize n;", core.Optimal, "n = 81;"},
		{"off any grid", x + "constraint float_lin_eq([3.0], [x], 1.0); solve satisfy;", core.AllSolutions, "x = 0.3333333333333333;"},
		{"a narrow gap", x + "constraint float_lt(0.0, x); constraint float_lt(x, 1e-9); solve satisfy;", core.AllSolutions, "x = 5e-10;"},
		{"no gap", x + "var float: y; constraint float_lt(x, y); constraint float_le(y, x); solve satisfy;", core.Unsatisfiable, ""},
		{"a continuum", "var 1.0..2.0: x :: output_var; solve satisfy;", core.Satisfied, "x = 1.0;"},
		{"a preference", "var 1.0..2.0: x :: output_var; var 0.0..9.0: y :: output_var; constraint float_lin_le([1.0, 1.0], [x, y], 7.0);" +
			"solve :: float_search([x, y], 0.001, input_order, indomain_reverse_split) satisfy;", core.Satisfied, "x = 2.0;\ny = 5.0;"},
		{"unbounded", x + "constraint float_le(3.0, x); solve maximize x;", core.Satisfied, "x = 3.0;"},
		{"no root", x + "constraint float_times(x, x, -2.0); solve satisfy;", core.Unsatisfiable, ""},
		{"a negative base", x + "var 2.5..3.5: y; constraint float_pow(-2.0, y, x); solve minimize x;", core.Optimal, "x = -8.0;"},
		{"JSON", `{"variables": {"x": {"domain": [[1, 2.5]], "type": "float"}}, "arrays": {"a": {"a": ["x", 2, 0.5]}},
			"output": ["a"], "solve": {"method": "maximize", "objective": "x"}}`, core.Optimal, "a = [2.5, 2.0, 0.5];"},
	} {
		printed, result := solve(t, tc.text)
		assert.Equal(t, tc.status, result.Status, tc.name)
		assert.Equal(t, tc.last, append([]string{""}, printed...)[len(printed)], tc.name)
	}
}

// Each function is minimised with a slope added, and compared with a fine sample of it.
func TestCurvesReachTheirMinima(t *testing.T) {
	functions := []struct {
		call string
		f    func(float64) float64
	}{
		{"sqrt(x", math.Sqrt}, {"exp(x", math.Exp}, {"ln(x", math.Log}, {"log2(x", math.Log2}, {"log10(x", math.Log10},
		{"sin(x", math.Sin}, {"cos(x", math.Cos}, {"tan(x", math.Tan}, {"asin(x", math.Asin}, {"acos(x", math.Acos},
		{"atan(x", math.Atan}, {"sinh(x", math.Sinh}, {"cosh(x", math.Cosh}, {"tanh(x", math.Tanh}, {"asinh(x", math.Asinh},
		{"acosh(x", math.Acosh}, {"atanh(x", math.Atanh}, {"times(x, x", func(x float64) float64 { return x * x }},
		{"div(2.0, x", func(x float64) float64 { return 2 / x }}, {"pow(x, 3.0", func(x float64) float64 { return x * x * x }},
		{"pow(x, -2.0", func(x float64) float64 { return 1 / x / x }}, {"pow(x, 0.3", func(x float64) float64 { return math.Pow(x, 0.3) }},
		{"pow(1.5, x", func(x float64) float64 { return math.Pow(1.5, x) }},
	}
	rng := rand.New(rand.NewPCG(1, 2))
	for _, tc := range functions {
		for range 8 {
			lo, width := float64(rng.IntN(40)-30)/8, float64(1+rng.IntN(50))/8
			sign, slope := float64(2*rng.IntN(2)-1), float64(rng.IntN(17)-8)/4
			text := fmt.Sprintf("var %.3f..%.3f: x; var -9.0..9.0: z; var float: cost; constraint float_%s, z);"+
				"constraint float_lin_eq([%.1f, %.2f, -1.0], [z, x, cost], 0.0); solve minimize cost;", lo, lo+width, tc.call, sign, slope)
			least := math.Inf(1)
			for i := range 2001 {
				if x := lo + width*float64(i)/2000; math.Abs(tc.f(x)) <= 9 {
					least = min(least, sign*tc.f(x)+slope*x)
				}
			}
			_, result := solve(t, text)
			if result.Solutions == 0 {
				assert.Equal(t, []any{core.Unsatisfiable, math.Inf(1)}, []any{result.Status, least}, text)
				continue
			}
			assert.Equal(t, core.Optimal, result.Status, text)
			assert.LessOrEqual(t, result.Best.FloatObjective(), least+2*model.DefaultTolerance*max(1, math.Abs(least)), text)
		}
	}
}
