package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func fileOf(t *testing.T, name, text string) string {
	path := filepath.Join(t.TempDir(), name)
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

const seven = "var 0..9: a :: output_var;\nvar 0..9: b :: output_var;\nconstraint int_lin_le([-1,-1],[a,b],-7);\n"

func TestTheSolveItemIsFollowedOrWarnedOf(t *testing.T) {
	const warm = "seq_search([warm_start([a,b],[5,4]), int_search([a,b],input_order,indomain_min,complete)])"
	for solve, want := range map[string]outcome{
		"goal_hierarchy([int_max_goal(a), int_min_goal(b)]) satisfy": {stdout: "a = 9;\nb = 0;\n----------\n==========\n"},
		"goal_hierarchy([max_goal(a)]) maximize b":                   {stdout: "a = 9;\nb = 9;\n----------\n==========\n"},
		warm + " satisfy": {stdout: "a = 5;\nb = 4;\n----------\n"},
		warm + ` :: diversity_incremental(2, 0.0) :: diverse_pairwise([a,b], "manhattan_distance") :: diverse_pairwise([b], "manhattan_distance") satisfy`: {
			stdout: "a = 5;\nb = 4;\n----------\na = 0;\nb = 9;\n----------\n",
		},
		warm + ` :: odd(1) :: odd(2) :: mzn_path("m") :: int_search([a],best,indomain_min,complete) satisfy`: {
			stdout: "a = 5;\nb = 4;\n----------\n",
			stderr: "portfolio: the annotation \"odd\" is ignored\nportfolio: the annotation \"best\" is ignored; variables are taken in input order\n",
		},
	} {
		assert.Equal(t, want, portfolio(t, fileOf(t, "m.fzn", seven+"solve :: "+solve+";")), solve)
	}
}

func TestPlanningAgainFromASavedSolution(t *testing.T) {
	saved := filepath.Join(t.TempDir(), "monday.sol")
	monday := portfolio(t, "--save", saved, fileOf(t, "m.fzn", seven+"solve :: warm_start([a,b],[5,4]) satisfy;"))
	text, err := os.ReadFile(saved)
	require.NoError(t, err)
	assert.Equal(t, monday.stdout, string(text))

	tuesday := fileOf(t, "m.fzn", seven+"constraint int_le(a,3);\nsolve maximize b;")
	got := portfolio(t, "--start", saved, "-i", "-v", tuesday)
	assert.Contains(t, got.stderr, "repaired by changing 1 of 1 hints")
	assert.Contains(t, portfolio(t, "--start", saved, "--max-changes", "0", "--why", tuesday).stdout, "%   FlatZinc line 4: int_le(a, 3)\n%   --max-changes 0\n")
	assert.Contains(t, portfolio(t, "--start", saved, "--save", saved, tuesday).stderr, "is a file that this command reads")
	assert.Contains(t, portfolio(t, "--start", fileOf(t, "s", "c = 1;"), tuesday).stderr, "gives no value")
	assert.Contains(t, portfolio(t, "--start", fileOf(t, "s", "a = Late;"), tuesday).stderr, `s:1: FlatZinc has no names for members of enums, such as "Late"`)
}

// MiniZinc 2.10 makes up the names of arrays, and others for other data.
func TestAStartFindsArraysWhoseNamesOrSizesHaveChanged(t *testing.T) {
	model := fileOf(t, "m.fzn", "array [1..6] of var 0..9: X_INTRODUCED_7_ :: output_array([1..6]);\nsolve satisfy;")
	for start, want := range map[string]string{
		"X_INTRODUCED_5_ = array1d(1..6, [1, 2, 3, 4, 5, 6]);":       "[1, 2, 3, 4, 5, 6]",
		"shift = [| 1, 2, 3 | 4, 5, 6 |];":                           "[1, 2, 3, 4, 5, 6]",
		"X_INTRODUCED_5_ = [| 1, 2, 3 |];":                           "[1, 2, 3, 0, 0, 0]",
		"X_INTRODUCED_5_ = array2d(1..2, 1..4, [1,2,3,4, 5,6,7,8]);": "[1, 2, 3, 5, 6, 7]",
	} {
		assert.Contains(t, portfolio(t, "--start", fileOf(t, "s", start), model).stdout, want, start)
	}
}

func TestFloatsTakePartInPlans(t *testing.T) {
	const declared = "var 0..9: a :: output_var;\nvar 0.0..9.0: f;\nvar 0.0..20.0: g :: output_var;\nconstraint int2float(a,f);\nconstraint float_lin_le([1.5,-1.0],[f,g],0.0);\n"
	got := portfolio(t, "-n", "1", fileOf(t, "m.fzn", declared+"solve :: warm_start([a],[4]) minimize g;"))
	assert.Equal(t, outcome{stdout: "a = 4;\ng = 6.0;\n----------\n"}, got)
	got = portfolio(t, fileOf(t, "m.fzn", declared+"solve :: goal_hierarchy([int_max_goal(a), float_min_goal(g)]) satisfy;"))
	assert.Equal(t, outcome{stdout: "a = 9;\ng = 13.5;\n----------\n==========\n"}, got)
	got = portfolio(t, "--why", fileOf(t, "m.fzn", declared+"constraint int_le(1,a);\nconstraint int_le(4,a);\nconstraint float_le(g,5.0);\nsolve satisfy;"))
	assert.Contains(t, got.stdout, "These 4 constraints")
	assert.Contains(t, got.stdout, "line 8: float_le(g, 5.0)")
}

func TestWhyBlamesTheAuthorsConstraintsAndNotTheirSharedParts(t *testing.T) {
	got := portfolio(t, "--why", fileOf(t, "m.fzn", `var 1..3: x; var 1..3: y; var 1..9: p :: var_is_introduced;
constraint int_times(x,y,p) :: defines_var(p) :: mzn_path("/a/m.mzn|2|1|2|9|bin|'*';");
constraint int_le(p,8) :: mzn_path("/a/m.mzn|2|1|2|9|bin|'<=';");
constraint int_le(4,p) :: mzn_constraint_name("oven") :: mzn_path("/a/m.mzn|3|1|3|9|ca|forall;/a/m.mzn|3|2|3|2|i=2;/b/std/x.mzn|1|1|1|1|j=1;");
constraint int_le(x,1) :: mzn_constraint_name("two\nlines");
solve satisfy;`))
	assert.Equal(t, outcome{stdout: `% These 2 constraints cannot all hold, and without any one of them the others can:
%   "oven" (m.mzn:3, i=2)
%   "two\nlines"
=====UNSATISFIABLE=====
`}, got)
}

func TestWhyShowsABoundThatWasFoldedIntoADomain(t *testing.T) {
	got := portfolio(t, "--why", fileOf(t, "m.fzn", `var 1..3: x; var 1..3: y; var 0..3: total;
constraint int_lin_eq([1,1,-1],[x,y,total],0) :: defines_var(total) :: "sum";
constraint int_le(3,x) :: "large";
solve satisfy;`))
	assert.Contains(t, got.stdout, "%   \"sum\"\n%   \"large\"\n%   total in 0..3, by its declaration or by a constraint on it alone\n")
}

func TestWhySaysWhenItWasStopped(t *testing.T) {
	// The last constraint is refuted at once, and showing that it is needed takes very long.
	var text strings.Builder
	const pigeons = 14
	for i := range pigeons {
		fmt.Fprintf(&text, "var 2..%d: p%d;\n", pigeons, i)
		for j := range i {
			fmt.Fprintf(&text, "constraint int_lin_ne([2,-2],[p%d,p%d],0) :: \"apart\";\n", i, j)
		}
	}
	text.WriteString("constraint int_eq(p0,p1) :: \"together\";\nsolve satisfy;")
	got := portfolio(t, "--why", "--work-limit", "1e6", "--presolve-merge", "-p", "1", fileOf(t, "m.fzn", text.String()))
	assert.Regexp(t, `(?s)^% (Stopped early: the smallest conflict so far has these 2 |This constraint).*"apart".*=UNSATISFIABLE=`, got.stdout)
}

func TestAssumptionsHaveACore(t *testing.T) {
	const declared = "var bool: p :: output_var; var bool: q; var bool: r;\nconstraint bool_clause([],[p,r]);\n"
	assert.Equal(t, "%%%mzn-core: [p, r]\n=====UNSATISFIABLE=====\n",
		portfolio(t, fileOf(t, "m.fzn", declared+"constraint fzn_assume([p,q,r]);\nsolve satisfy;")).stdout)
	assert.Equal(t, "p = true;\n----------\n", portfolio(t, fileOf(t, "m.fzn", declared+"constraint fzn_assume([p,q]);\nsolve satisfy;")).stdout)
}

func TestLimitsAndTheirReasons(t *testing.T) {
	got := portfolio(t, "-s", "-i", "-t", "2m", "--gap", "5", "--no-presolve-probe", knapsack)
	assert.Contains(t, got.stderr, "--gap 5 means 500%; for 5 percent, write --gap 5%")
	assert.Regexp(t, `objective=\d+\n%%%mzn-stat: objectiveBound=\d+\n%%%mzn-stat: solveTime=.*\n%%%mzn-stat-end\n----------`, got.stdout)
	assert.Contains(t, portfolio(t, "-s", knapsack).stdout, `stopReason="complete"`)
	assert.Empty(t, portfolio(t, "--gap", "500%", knapsack).stderr)
}

func TestTheLiveLineLeavesNoTrace(t *testing.T) {
	var screen strings.Builder
	assert.Nil(t, newLiveLine(&screen).terminal)
	line := liveLine{terminal: &screen}
	line.show("long")
	line.show("ab")
	line.erase()
	line.erase()
	assert.Equal(t, "\rlong\rab  \r    \r", screen.String())
}

func TestUninstallUndoesInstall(t *testing.T) {
	dir := filepath.Dir(fileOf(t, "other.msc", ""))
	require.Zero(t, portfolio(t, "install", "--dir", dir).code)
	assert.Contains(t, portfolio(t, "uninstall", "--dir", dir).stdout, "Removed")
	left, err := os.ReadDir(dir)
	require.NoError(t, err)
	assert.Len(t, left, 1)
	assert.Equal(t, outcome{stdout: "Nothing is installed there.\n"}, portfolio(t, "uninstall", "--dir", dir))
}

func needMiniZinc(t *testing.T) {
	if _, err := exec.LookPath("minizinc"); err != nil {
		t.Skip("minizinc is not installed")
	}
}

func TestAWeekInTheBakery(t *testing.T) {
	needMiniZinc(t)
	const bakery = "../../examples/bakery.mzn"
	monday := portfolio(t, bakery, "../../examples/bakery-monday.dzn", "-p", "1")
	assert.Regexp(t, `(?s)Oven.*\n==========\n$`, monday.stdout)
	again := portfolio(t, bakery, fileOf(t, "d.json", `{"away": [{"set":[]},{"set":[]},{"set":[]},{"set":[]},{"set":[]}]}`),
		"--start", fileOf(t, "monday.txt", monday.stdout), "-v")
	assert.Equal(t, monday.stdout, again.stdout)
	assert.Contains(t, again.stderr, "all 30 hints are kept")
	assert.Equal(t, `% These 5 constraints cannot all hold, and without any one of them the others can:
%   "away" (bakery.mzn:14, b=1, d=4)
%   "away" (bakery.mzn:14, b=3, d=4)
%   "away" (bakery.mzn:14, b=4, d=4)
%   "oven" (bakery.mzn:15, d=4)
%   "shop" (bakery.mzn:16, d=4)
=====UNSATISFIABLE=====
`, portfolio(t, bakery, "-D", "away=[{Thu},{},{Thu},{Thu},{}]", "--why").stdout)
	assert.NoFileExists(t, "../../examples/bakery.paths")
}

func TestAModelMayBeSavedInAnyWay(t *testing.T) {
	needMiniZinc(t)
	model := fileOf(t, "M.MZN", "include \"size.mzn\"; % from beside it\rvar 1..n: x;\rsolve maximize x;\r")
	require.NoError(t, os.WriteFile(filepath.Join(filepath.Dir(model), "size.mzn"), []byte("int: n;"), 0o600))
	got := portfolio(t, model, fileOf(t, "d.dzn", "\xff\xfen\x00=\x004\x00;\x00"))
	assert.Equal(t, outcome{stdout: "x = 4;\n----------\n==========\n"}, got)
}

func TestSwitchesPassThroughMiniZinc(t *testing.T) {
	needMiniZinc(t)
	dir := t.TempDir()
	require.Zero(t, portfolio(t, "install", "--dir", dir).code)
	driver := exec.Command("minizinc", "--solver", filepath.Join(dir, "portfolio.msc"), "--verbose-solving", "--minimise", "false",
		fileOf(t, "p.mpc", `{"learn-rows": true, "no-presolve-probe": true}`),
		fileOf(t, "m.mzn", "var 1..9: x; solve :: relax_and_reconstruct([x], 50, [7]) satisfy;"))
	driver.Env = append(os.Environ(), asProgram)
	got := runProcess(t, driver)
	assert.Equal(t, "x = 7;\n----------\n", got.stdout, got.stderr)
	assert.Contains(t, got.stderr, "--minimise false --learn-rows --no-presolve-probe")
}
