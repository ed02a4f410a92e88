package fzn

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/core"
)

// unreifiedCalls are constraints on a, b, c and d, in 0..3, that MiniZinc's own library takes only at the root.
var unreifiedCalls = []string{
	"table([99 * a, 99 * b, c], [| 0, 99, 1 | 297, 99, 2 | 1, 0, 0 | 0, 0, 2 |])",
	"circuit(from(0, [a, b, c, d]))",
	"circuit([a, b, c])",
	"subcircuit(from(0, [a, b, c, d]))",
	"subcircuit([a, b, c])",
	"regular(from(0, [a, b, c, d]), 2, 2, [| 1, 2 | 1, 0 |], 1, {2})",
	"regular([a, b, c], 2, 0..2, array2d(1..2, 0..2, [1, 2, 0, 2, 1, 1]), 1, {2})",
	"value_precede(2, 0, from(0, [a, b, c, d]))",
	"value_precede_chain([3, 1, 2], [a, b, c, d])",
	"seq_precede_chain(from(0, [a, b, c, d]))",
	"seq_precede_chain([{a}, {b, c}, {d}])",
	"regular_nfa([a, b, c], 2, 2, [| {1, 2}, {1} | {}, {2} |], 1, {2})",
	"regular_nfa([a, b, c], 2, 0..1, array2d(1..2, 0..1, [{1, 2}, {1}, {}, {2}]), 1, {2})",
	"cost_regular([a, b, c], 2, 2, [| 1, 2 | 1, 0 |], 1, {2}, [| 0, 1 | 2, 0 |], d)",
	"cost_mdd([a, b], 3, [1, 2, 2], 4, [1, 1, 2, 3], [{0, 1}, {3}, {2}, {0, 2}], [0, 1, 1, 2], [2, 3, 0, 0], d)",
	"value_precede(1, 2, [{a, b}, {c}, {d}])",
	"value_precede_chain([3, 1, 2], [{a, b}, {c}, {d}])",
	"dreachable(tails, heads, d, nodes(a), edges(b, c))",
	"reachable(3, 4, tails, heads, d, nodes(a), edges(b, c))",
	"dtree(tails, heads, d, nodes(a), edges(b, c))",
	"dtree(3, 4, tails, heads, d, nodes(a), edges(b, c))",
	"tree(tails, heads, d, nodes(a), edges(b, c))",
	"tree(3, 4, tails, heads, d, nodes(a), edges(b, c))",
	"dpath(tails, heads, 1, d, nodes(a), edges(b, c))",
	"path(tails, heads, d, 3, nodes(a), edges(b, c))",
	"path(3, 4, tails, heads, 1, d, nodes(a), edges(b, c))",
	"connected(tails, heads, nodes(a), edges(b, c))",
	"dconnected(tails, heads, nodes(a), edges(b, c))",
	"dag(tails, heads, nodes(a), edges(b, c))",
	"steiner(3, 4, tails, heads, [1, 2, 0, 3], nodes(a), edges(b, c), d)",
	"dsteiner(3, 4, tails, heads, [1, 2, 0, 3], 3, nodes(a), edges(b, c), d)",
	"weighted_spanning_tree(3, 4, tails, heads, [1, 2, 0, 3], edges(b, c), d)",
	"d_weighted_spanning_tree(3, 4, tails, heads, [1, 2, 0, 3], a, edges(b, c), d)",
}

const graphPrelude = `
array [int] of int: tails = [1, 2, 3, 1];
array [int] of int: heads = [2, 3, 1, 3];
function array [int] of var bool: nodes(var int: x) = [x != 3, x > 0, x > 1];
function array [int] of var bool: edges(var int: x, var int: y) = [x > 1, x in {1, 3}, y > 1, y in {1, 3}];
`

// withImpliedForm is how many of the first calls have a form of their own for r -> call.
const withImpliedForm = 5

// apart gives each call its own variables, and puts it in a context that may use r.
func apart(calls []string, context string) string {
	text := libraryPrelude + graphPrelude
	for i, call := range calls {
		text += strings.ReplaceAll("array [1..5] of var 0..3: #;\n"+
			"constraint let { var int: a = #[1]; var int: b = #[2]; var int: c = #[3]; var int: d = #[4]; var int: r = #[5] }",
			"#", fmt.Sprint("v", i))
		text += fmt.Sprintf(" in r <= 1 /\\ ("+context+");\n", call)
	}
	return text
}

// sideBySide reifies all calls on the same variables. v has those, and then the truth of each call.
func sideBySide(calls []string) string {
	text := libraryPrelude + graphPrelude + fmt.Sprintf("array [1..%d] of var 0..3: v;\n", 4+len(calls)) +
		"var int: a = v[1]; var int: b = v[2]; var int: c = v[3]; var int: d = v[4];\n"
	for i, call := range calls {
		text += fmt.Sprintf("constraint v[%d] <= 1 /\\ (v[%[1]d] = 1 <-> %s);\n", 5+i, call)
	}
	return text
}

// projection returns the values that an array takes in the solutions.
func projection(t *testing.T, p *Problem, array string) (found [][]int64) {
	open(p).Outputs = p.find(array).vars
	solver, err := core.NewSolver(t.Context(), p.Model(), core.SolverOptions{All: true})
	require.NoError(t, err)
	for solution := range solver.Solutions(t.Context()) {
		var values []int64
		for _, x := range open(p).Outputs {
			values = append(values, solution.Value(core.Var(x)))
		}
		found = append(found, values)
	}
	require.NoError(t, solver.Err())
	return found
}

func TestReifiedGlobalsAgreeWithTheirRootForms(t *testing.T) {
	const assignments = 4 * 4 * 4 * 4
	ours, err := Install(t.TempDir(), InstallOptions{})
	require.NoError(t, err)
	for _, compiler := range compilers(t) {
		root := flatten(t, compiler, ours, apart(unreifiedCalls, `r = 1 /\ %s`))
		implied := flatten(t, compiler, ours, apart(unreifiedCalls[:withImpliedForm], "r = 1 -> %s"))
		truths := projection(t, flatten(t, compiler, ours, sideBySide(unreifiedCalls)), "v")
		require.Len(t, truths, assignments, "each assignment decides every call")
		for i, call := range unreifiedCalls {
			want := projection(t, root, fmt.Sprint("v", i))
			require.NotEmpty(t, want, call)
			var holding [][]int64
			for _, v := range truths {
				if v[4+i] == 1 {
					holding = append(holding, append(v[:4:4], 1))
				}
			}
			assert.ElementsMatch(t, want, holding, "%s reified by %s", call, compiler)
			if i < withImpliedForm {
				all := projection(t, implied, fmt.Sprint("v", i))
				assert.Len(t, all, assignments+len(want), "%s implied by %s", call, compiler)
				assert.ElementsMatch(t, want, slices.DeleteFunc(all, func(v []int64) bool { return v[4] == 0 }), call)
			}
		}
	}
}

func TestLibraryUsesTheStandardNamesOfParameters(t *testing.T) {
	const flag = "--warn-non-authoritative-names"
	dir := t.TempDir()
	ours, err := Install(dir, InstallOptions{})
	require.NoError(t, err)
	source := filepath.Join(dir, "model.mzn")
	require.NoError(t, os.WriteFile(source, []byte(libraryPrelude), 0o600))
	checked := false
	for _, compiler := range compilers(t) {
		if help, _ := exec.Command(compiler, "--help").Output(); strings.Contains(string(help), flag) {
			log, err := exec.Command(compiler, flag, "-c", "--solver", ours, source).CombinedOutput()
			require.NoError(t, err, "%s", log)
			assert.Empty(t, string(log))
			checked = true
		}
	}
	if !checked {
		t.Skip("no MiniZinc here has " + flag)
	}
}
