package suite

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/benchmarks/internal/results"
)

// within makes a folder of files the current one.
func within(t *testing.T, files map[string]string) {
	t.Chdir(t.TempDir())
	for name, text := range files {
		require.NoError(t, os.MkdirAll(filepath.Dir(name), 0o777))
		require.NoError(t, os.WriteFile(name, []byte(text), 0o666))
	}
}

func find(args ...string) ([]Instance, error) { return Find(args, regexp.MustCompile(""), io.Discard) }

func describe(t *testing.T, args ...string) (lines []string) {
	instances, err := find(args...)
	require.NoError(t, err)
	for _, i := range instances {
		lines = append(lines, filepath.ToSlash(fmt.Sprint(i.Name, " ", i.Problem, " ", i.Files)))
	}
	return lines
}

func TestFind(t *testing.T) {
	within(t, map[string]string{
		"m/a.fzn": "", "m/flat/b.fzn.gz": "", "m/.git/c.fzn": "", "m/notes.txt": "", "m/alone/x.mzn": `% include "x.mzn";`,
		"m/tsp/tsp.mzn": `include "part.mzn"; include "circuit.mzn";`, "m/tsp/part.mzn": "", "m/tsp/1.dzn": "", "m/tsp/data/1.json": "",
		"m/two/p.mzn": "", "m/two/q.mzn": "", "m/two/1.dzn": "", "other/m/a.fzn": "differs",
	})
	assert.Equal(t, []string{
		"m/a m [m/a.fzn]", "flat/b flat [m/flat/b.fzn.gz]", "alone alone [m/alone/x.mzn]",
		"tsp/1 tsp [m/tsp/tsp.mzn m/tsp/1.dzn]", "tsp/data/1 tsp [m/tsp/tsp.mzn m/tsp/data/1.json]",
		"two/p/1 two/p [m/two/p.mzn m/two/1.dzn]", "two/q/1 two/q [m/two/q.mzn m/two/1.dzn]",
	}, describe(t, "m", "m/a.fzn"))
	assert.Equal(t, []string{"p/1 p [m/two/p.mzn m/two/1.dzn]", "q q [m/two/q.mzn]"}, describe(t, "m/two/p.mzn", "m/two/1.dzn", "m/two/q.mzn"))

	for want, args := range map[string][]string{
		"name the model before": {"m/two/1.dzn"}, "two different instances": {"m/a.fzn", "other/m/a.fzn"},
		"holds no .fzn": {"m/tsp/data"}, "name the instances": nil,
	} {
		_, err := find(args...)
		assert.ErrorContains(t, err, want)
	}

	before, _ := find("m/tsp/tsp.mzn")
	require.NoError(t, os.WriteFile("m/tsp/part.mzn", []byte("% edited"), 0o666))
	after, _ := find("m/tsp/tsp.mzn")
	assert.NotEqual(t, before[0].Digest, after[0].Digest, "an included file is part of the instance")
}

func TestLayoutsPairUp(t *testing.T) {
	const a, b = "int: n;", "int: k;"
	for _, tc := range []struct {
		files      map[string]string
		want, note string
	}{
		{files: map[string]string{"models/a.mzn": a, "models/b.mzn": a, "data/a/1.dzn": "n=1;", "data/B/x/2.dzn": "n=2;"}, want: "a:1 b:2"},
		{files: map[string]string{"models/a/m.mzn": a, "models/b/m.mzn": a, "data/b/1.dzn": "n=1;"}, want: "m m:1"},
		{files: map[string]string{"a.mzn": a, "b.mzn": a, "a/1.dzn": "n=1;", "data/b/2.dzn": "n=1;"}, want: "a:1 b:2"},
		{files: map[string]string{"models/a.mzn": a, "data/x/1.dzn": "n=1;", "data/y/1.dzn": "n=2;"}, want: "a:1 a:1"},
		{files: map[string]string{"models/a.mzn": a, "models/b.mzn": b, "data/1.dzn": "% n=1\nk=1;", "data/2.json": `{"n": 1}`}, want: "a:2 b:1"},
		{files: map[string]string{"a.mzn": a, "ab.mzn": a, "a_1.dzn": "n=1;", "ab2.dzn": "n=1;"}, want: "a:a_1 ab:ab2"},
		{map[string]string{"a.mzn": a, "a_alt.mzn": a, "a1.dzn": "n=1;"}, "a:a1 a_alt:a1", `ambiguous.*a1\.dzn`},
		{map[string]string{"a/a.mzn": a, "a/1.dzn": "n=1;", "c/2.dzn": "z=1;"}, "a:1", `left out.*2\.dzn`},
		{map[string]string{"a.mzn": a, "1.dzn": "n=1;", "about.json": `{"author": ""}`, "a.mzc.mzn": a}, "a:1", `(?s)a\.mzc\.mzn.*about\.json`},
	} {
		within(t, tc.files)
		var log strings.Builder
		instances, err := Find([]string{"."}, regexp.MustCompile(""), &log)
		require.NoError(t, err, tc.files)
		var pairs []string
		for _, i := range instances {
			if pairs = append(pairs, stem(i.Files[0])); len(i.Files) > 1 {
				pairs[len(pairs)-1] += ":" + stem(i.Files[1])
			}
		}
		assert.Equal(t, tc.want, strings.Join(pairs, " "), tc.files)
		assert.Regexp(t, cmp.Or(tc.note, "^$"), log.String(), tc.files)
	}
}

const cleanTable = "name\tmodel\tdata\tsense\tknown\tobjective\n" +
	"a 1\tp/m.mzn\tp/1.dzn\tmax\toptimum\t-28\n" +
	"b\tq/b.fzn\t-\tsat\tunsat\t-\n"

func TestTablesAsPeopleSaveThem(t *testing.T) {
	want := []Instance{
		{Instance: results.Instance{Name: "a 1", Problem: "p", Sense: results.Maximise, Known: results.KnownOptimum, Best: results.Integer(-28)}, Files: []string{"p/m.mzn", "p/1.dzn"}},
		{Instance: results.Instance{Name: "b", Problem: "q", Sense: results.Satisfy, Known: results.KnownUnsat}, Files: []string{"q/b.fzn"}},
	}
	for _, text := range []string{
		cleanTable,
		strings.ReplaceAll(cleanTable, "\t", ","),
		"sep=;\nMy suite;;\n\n" + strings.ReplaceAll(cleanTable, "\t", ";") + ";;;;;\n",
		"Objective, Known, Notes, Model, Data, Sense, Name\n-28.0, Optimum, \"x, y\", p\\m.mzn, p\\1.dzn, MAX, \"a 1\"\n# gone\n,unsat,,q/b.fzn,,sat,b,,",
	} {
		got, err := parseTable([]byte(text))
		require.NoError(t, err, text)
		assert.Equal(t, want, got, text)
	}
}

func TestBadTables(t *testing.T) {
	for _, tc := range [][3]string{
		{"-28", "1.000", `line 2: the objective "1.000" is not a whole number`},
		{"-28", "1.2E+11", "write all its digits"},
		{"-28", "-", "not a whole number"},
		{"\tmax", "\tup", "line 2: the sense is"},
		{"unsat", "no", "line 3: known is"},
		{"optimum", "-", "whether -28 is the optimum"},
		{"known", "knwon", `line 1: unknown column "knwon" (did you mean "known"?)`},
		{"model", "file", "no header line"},
		{"m.mzn", "m.lp", "neither a .mzn nor a .fzn"},
		{"-28", "-28\tx", "has 7 cells"},
	} {
		_, err := parseTable([]byte(strings.Replace(cleanTable, tc[0], tc[1], 1)))
		assert.ErrorContains(t, err, tc[2])
	}
}

func TestReadGoal(t *testing.T) {
	for text, want := range map[string]Goal{
		"solve  satisfy;": {Sense: results.Satisfy},
		"solve :: a(\"%\")\r\nminimize\n X_1_ ; % solve satisfy;\n":       {results.Minimise, "X_1_"},
		strings.Repeat("var bool: b;\n", 30000) + "solve maximize -3;":    {results.Maximise, "-3"},
		`{"solve": {"method": "maximize", "objective": "x"}, "other": 1}`: {results.Maximise, "x"},
	} {
		got, err := readGoal(strings.NewReader(text))
		require.NoError(t, err)
		assert.Equal(t, want, got)
	}
	_, err := readGoal(strings.NewReader("var bool: b;\nsolve minimi"))
	assert.ErrorContains(t, err, "does not end in a solve item")
}

func FuzzTable(f *testing.F) {
	f.Add([]byte(cleanTable))
	f.Add([]byte("title\n\"model\";data\n\"a;b.mzn\";c.dzn\n"))
	f.Fuzz(func(t *testing.T, text []byte) {
		instances, err := parseTable(text)
		require.Equal(t, err != nil, len(instances) == 0)
		for _, instance := range instances {
			require.NotEmpty(t, instance.Name)
			require.Contains(t, []fileKind{modelFile, flatFile}, kindOf(instance.Files[0]))
		}
	})
}

func TestShowObjective(t *testing.T) {
	const model = "var 0..9: x1;\nvar {1,3}: x%s :: is_defined_var;\nconstraint int_le(x1,x);\nsolve minimize x;"
	within(t, map[string]string{"hidden.fzn": fmt.Sprintf(model, ""), "shown.fzn": fmt.Sprintf(model, " :: output_var")})
	goal := Goal{results.Minimise, "x"}
	path, err := ShowObjective("shown.fzn", goal, "cache")
	require.NoError(t, err)
	assert.Equal(t, "shown.fzn", path)

	path, err = ShowObjective("hidden.fzn", goal, "cache")
	require.NoError(t, err)
	text, _ := os.ReadFile(path)
	assert.Equal(t, fmt.Sprintf(model, " :: output_var"), string(text))
}

func TestShowObjectiveOfJSON(t *testing.T) {
	within(t, map[string]string{"a.fzn.json": `{"variables": {"x": {}}, "output": ["y"], "solve": {"method": "minimize", "objective": "x"}}`})
	path, err := ShowObjective("a.fzn.json", Goal{results.Minimise, "x"}, "cache")
	require.NoError(t, err)
	text, _ := os.ReadFile(path)
	assert.True(t, strings.HasSuffix(path, ".fzn.json"))
	assert.Equal(t, `{"variables":{"x":{}},"output":["y","x"],"solve":{"method":"minimize","objective":"x"}}`, strings.Join(strings.Fields(string(text)), ""))
}
