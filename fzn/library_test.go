package fzn

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/internal/model"
)

// libraryCase is a constraint on a, b, c and d, which lie in 0..3.
type libraryCase struct {
	call string
	// meaning stands in for the call where MiniZinc's own decomposition aborts or errs.
	meaning  string
	rootOnly bool // MiniZinc cannot reify it
}

// machineLoad is what the tasks of the cases of fzn_cumulatives use of machine m at time t.
const machineLoad = `(c = m /\ a <= t /\ t < a + 2) + 2 * (d = m /\ b = t) + (m = 1 /\ t in 1..2)`

var libraryCases = []libraryCase{
	{call: "all_different([a, b, 2, c])"},
	{call: "all_different([a])"},
	{call: "alldifferent_except([a, b, c, d], {0, 2})"},
	{call: "alldifferent_except_0([a, b, c, 1])"},
	{call: "cumulative([a, b, 1], [2, c, 1], [1, 2, d], 3)"},
	{call: "cumulative([a, b, c], [2, 1, 2], [1, 2, 1], d)"},
	{call: "cumulative([maybe(a), maybe(b), 2], [2, 1, 1], [1, c, 2], d)"},
	{call: "disjunctive([a, b, 1], [c, 2, d])"},
	{call: "disjunctive_strict([a, b, 1], [c, 1, d])"},
	{call: "disjunctive([maybe(a), maybe(b), 2], [c, 2, d])"},
	{call: "disjunctive([maybe(a), maybe(b), maybe(c)], [1, 2, d + 1])"},
	{call: "disjunctive_strict([maybe(a), maybe(b)], [c, d])"},
	{call: "disjunctive_strict([maybe(a), maybe(b), 1], [c, 2, d])"},
	{call: "alternative(maybe(a), b, [maybe(c), maybe(d)], [2, 1])", rootOnly: true},
	{call: "alternative(a, b, from(0, [maybe(c), maybe(d)]), from(0, [a, 3]))", rootOnly: true},
	{call: "span(maybe(a), b, [maybe(c), maybe(d)], [2, 1])", rootOnly: true},
	{call: "span(a, b, [maybe(c), 2], [d, 1])", rootOnly: true},
	{
		call: "fzn_cumulatives([a, b, 1], [2, 1, 2], [1, 2, 1], [c, d, 1], [2, 2, 1, 0], true, 0)", rootOnly: true,
		meaning: `forall (m in 0..3, t in 0..4) (` + machineLoad + ` <= [2, 2, 1, 0][m + 1])`,
	},
	{
		call: "fzn_cumulatives([a, b, 1], [2, 1, 2], [1, 2, 1], [c, d, 1], [1, 2, 2, 3], false, 0)", rootOnly: true,
		meaning: `forall (m in 0..3, t in 0..4) (let { var int: load = ` + machineLoad + ` } in load = 0 \/ load >= [1, 2, 2, 3][m + 1])`,
	},
	{
		call: "fzn_cumulatives_opt([maybe(a), maybe(b)], [2, 1], [1, 2], [c, d], [3, 2, 2, 1], true, 0)", rootOnly: true,
		meaning: `(b > 0 -> d < 3) /\ (a > 0 /\ a <= b /\ b <= a + 1 /\ c = d -> c = 0)`,
	},
	{call: "diffn([a, 1], [b, 1], [c, 2], [1, d])"},
	{call: "diffn_nonstrict([a, 1], [b, 1], [c, 2], [1, d])"},
	{call: "table(from(0, [a, b, c]), array2d(1..3, 0..2, [0, 1, 2, 3, 3, 1, 0, 2, 7]))", meaning: `a = 0 /\ b = 1 /\ c = 2 \/ a = 3 /\ b = 3 /\ c = 1`},
	{call: "table([a, b, a, c, d, 1], [| 1, 2, 1, 0, 0, 1 | 1, 2, 2, 0, 0, 1 | 1, 2, 1, 0, 3, 1 |])", meaning: `a = 1 /\ b = 2 /\ c = 0 /\ d in {0, 3}`},
	{call: "table([9 * a, 9 * b, 9 * c], [| 0, 9, 18 | 27, 9, 9 | 1, 0, 0 |])", meaning: `b = 1 /\ (a = 0 /\ c = 2 \/ a = 3 /\ c = 1)`},
	{call: "table([a > 1, b > 0], [| true, false | false, true |])", meaning: "a > 1 xor b > 0"},
	{call: "regular(from(0, [a, b, c, d]), 2, 2, [| 1, 2 | 1, 0 |], 1, {2})", rootOnly: true},
	{call: "regular([a, b, c], 2, 0..2, array2d(1..2, 0..2, [1, 2, 0, 2, 1, 1]), 1, {2})", rootOnly: true},
	{call: "regular(none, 1, 1, [| 1 |], 1, {1})", meaning: "true", rootOnly: true},
	{call: "circuit(from(0, [a, b, c, d]))", rootOnly: true},
	{call: "circuit([a, b, c])", rootOnly: true},
	{call: "circuit(none)", meaning: "true", rootOnly: true},
	{call: "subcircuit(from(0, [a, b, c, d]))", rootOnly: true},
	{call: "subcircuit(none)", meaning: "true", rootOnly: true},
	{call: "inverse(from(0, [a, b]), from(2, [c, d]))"},
	{call: "inverse(none, none)", meaning: "true"},
	{call: "global_cardinality([a, b, 1], [1, 3], [c, d])"},
	{call: "global_cardinality_closed([a, b, 1], [1, 3], [c, d])"},
	{call: "global_cardinality([a, b, c, d], [1, 3], [-1, 1], [1, 9])"},
	{call: "global_cardinality([a, b, c], [1, 3, 1], [1, 0, 2], [3, 1, 2])"},
	{call: "global_cardinality_closed([a, b, c, d], [0, 1, 3], [0, 1, 1], [1, 2, 2])"},
	{call: "lex_less(from(0, [a, b]), [c, d])"},
	{call: "lex_less([a], [c, d])"},
	{call: "lex_lesseq([a, b, 1], from(5, [c, d]))"},
	{call: "lex_less([a > 1, b > 0], [c > 1, d > 2])"},
	{call: "lex_greatereq([a > 1, b > 0], [c > 1, d > 2])"},
	{call: "value_precede(2, 0, from(0, [a, b, c, d]))", rootOnly: true},
	{call: "value_precede_chain([3, 1, 2], [a, b, c, d])", rootOnly: true},
	{call: "value_precede_chain([3, 1, 3], [a, b, c])", meaning: "forall (x in [a, b, c]) (x in {0, 2})", rootOnly: true},
	{call: "seq_precede_chain(from(0, [a, b, c, d]))", rootOnly: true},
	{call: "seq_precede_chain([a, b])", rootOnly: true},
	{call: "bin_packing(4, [a, b, c, d], [3, 2, 2, 0])"},
	{call: "bin_packing(4, [900 * a, 900 * b, 900 * c], [3, 2, 2])", meaning: `a != b /\ a != c`},
	{call: "bin_packing_capa(from(0, [2, 4, 3]), [a, b, c], [3, 2, 2])"},
	{call: "bin_packing_load(from(2, [a, b]), [c, d], [1, 2])"},
	{call: "count_eq([a, b, 1], c, d)"},
	{call: "count_eq(none, c, d)"},
	{call: "count_neq([a, b, 1], c, d)"},
	{call: "count_leq([a, b, 1], c, d)"},
	{call: "count_lt([a, b, c], 2, d)"},
	{call: "count_geq([a, b, c, d], 2, 1)"},
	{call: "count_gt([a, b, 1], c, d)"},
	{call: "at_most(1, [a, b, c, d], 2)"},
	{call: "at_least(2, [a, b, c, d], 0)"},
	{call: "nvalue(d, [a, b, c, 1])"},
	{call: "nvalue(d, [15 * a, 15 * b, 15 * c])"},
	{call: "nvalue(d, none)", meaning: "d = 0", rootOnly: true},
	{call: "member([a, 1, b, 3], c)"},
	{call: "all_equal(from(0, [a, b, c]))"},
	{call: "d = arg_max(from(0, [a > 1, b > 0, c > 2]))"},
	{call: "d = arg_min([a > 1, b > 0, c > 2])"},
	{call: "sliding_sum(2, 4, 2, from(0, [a, b, c, d]))", meaning: "forall (s in [a + b, b + c, c + d]) (s in 2..4)", rootOnly: true},
	{call: "sliding_sum(2, 4, 33, [a, b] ++ [0 | i in 1..30] ++ [c, d])", meaning: "forall (s in [a + b + c, b + c + d]) (s in 2..4)", rootOnly: true},
	{call: "d = max([a, b, c])"},
	{call: "d = min([a, b, c])"},
	{call: `a < b \/ c + d = 2 \/ a in {0, 3} \/ (b != c /\ a + 2 * d <= 3)`},
	{call: `exists (i in 0..2) (a = i /\ b <= i + 1 /\ c != i) \/ (d > 1 xor a > 1)`},
	{call: "card({a, b} union {c}) = d", meaning: `d = 1 + (b != a) + (c != a /\ c != b)`},
}

const libraryPrelude = `
include "globals.mzn";
array [int] of var int: none = [];
function array [int] of var int: from(int: base, array [int] of var int: xs) = array1d(base..base + length(xs) - 1, xs);
function array [int] of var bool: from(int: base, array [int] of var bool: xs) = array1d(base..base + length(xs) - 1, xs);
function array [int] of var opt int: from(int: base, array [int] of var opt int: xs) = array1d(base..base + length(xs) - 1, xs);
function array [int] of int: from(int: base, array [int] of int: xs) = array1d(base..base + length(xs) - 1, xs);
function var opt int: maybe(var int: x) :: promise_total =
  let { var opt 1..3: s; constraint occurs(s) <-> x > 0; constraint x > 0 -> deopt(s) = x } in s;
solve satisfy;
`

// libraryModel gives each case its own variables, since every run of MiniZinc is
// slow. Each stands at the root, reified and half-reified.
func libraryModel(constraintOf func(libraryCase) string) (text string, titles []string) {
	text = libraryPrelude
	for _, c := range libraryCases {
		for i, context := range []string{"%s", "r = 1 <-> (%s)", "r = 1 -> (%s)"} {
			if i > 0 && c.rootOnly {
				break
			}
			text += fmt.Sprintf("array [1..5] of var 0..3: v%d;\n", len(titles))
			text += strings.ReplaceAll("constraint let { var int: a = #[1]; var int: b = #[2]; var int: c = #[3]; var int: d = #[4]; var int: r = #[5] }",
				"#", fmt.Sprint("v", len(titles)))
			text += fmt.Sprintf(" in r <= %d /\\ ("+context+");\n", min(i, 1), constraintOf(c))
			titles = append(titles, fmt.Sprintf(context, c.call))
		}
	}
	return text, titles
}

// compilers returns minizinc, and any others listed in PORTFOLIO_MINIZINC.
func compilers(t *testing.T) []string {
	path, err := exec.LookPath("minizinc")
	if err != nil {
		t.Skip("minizinc is not installed")
	}
	return append([]string{path}, filepath.SplitList(os.Getenv("PORTFOLIO_MINIZINC"))...)
}

func flatten(t *testing.T, compiler, msc, text string, flags ...string) *Problem {
	dir := t.TempDir()
	source, target := filepath.Join(dir, "model.mzn"), filepath.Join(dir, "model.fzn")
	require.NoError(t, os.WriteFile(source, []byte(text), 0o600))
	log, err := exec.Command(compiler, append(flags, "-c", "--solver", msc, "--fzn", target, source)...).CombinedOutput()
	require.NoError(t, err, "%s", log)
	p, err := ReadFile(t.Context(), target)
	require.NoError(t, err)
	return p
}

func solutionsByCase(t *testing.T, p *Problem, cases int) (solutions [][]string) {
	e := newEnumerator(open(p))
	require.True(t, e.constantsAgree())
	for i := range cases {
		solutions = append(solutions, e.solutions(p.find(fmt.Sprint("v", i)).vars))
	}
	return solutions
}

func TestLibraryKeepsTheSolutionsOfTheStandardDecompositions(t *testing.T) {
	compilers := compilers(t)
	ours, err := Install(t.TempDir(), InstallOptions{})
	require.NoError(t, err)
	standard := filepath.Join(t.TempDir(), "standard.msc")
	require.NoError(t, os.WriteFile(standard, []byte(`{"id": "standard", "name": "standard", "version": "1", "executable": "none"}`), 0o600))

	reference, titles := libraryModel(func(c libraryCase) string { return cmp.Or(c.meaning, c.call) })
	want := solutionsByCase(t, flatten(t, compilers[0], standard, reference), len(titles))
	text, _ := libraryModel(func(c libraryCase) string { return c.call })
	text += `include "fzn_cumulatives_opt.mzn";` // older compilers have no cumulatives of their own
	for _, compiler := range compilers {
		p := flatten(t, compiler, ours, text)
		for i, got := range solutionsByCase(t, p, len(titles)) {
			assert.NotEmpty(t, want[i], titles[i])
			assert.Equal(t, want[i], got, "%s with %s", titles[i], compiler)
		}
		if help, _ := exec.Command(compiler, "--help").Output(); strings.Contains(string(help), "--fzn-format") {
			asJSON := flatten(t, compiler, ours, text, "--fzn-format", "json")
			assert.Equal(t, want, solutionsByCase(t, asJSON, len(titles)), "as JSON")
		}
		called := map[string]bool{}
		for i := range open(p).NumConstraints() {
			called[open(p).Constraint(i).Predicate.Definition().Name] = true
		}
		for id := range model.PredicateID(model.NumPredicates()) {
			name := id.Definition().Name
			assert.True(t, called[name] || !strings.HasPrefix(name, "portfolio_"), "no case reaches %s with %s", name, compiler)
		}
	}
}
