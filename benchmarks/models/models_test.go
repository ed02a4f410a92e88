package main

import (
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestSeedsDecideInstances(t *testing.T) {
	for _, f := range families() {
		assert.Equal(t, f.instance(12, 1), f.instance(12, 1), f.name)
		assert.Equal(t, f.name == "pigeonhole", f.instance(12, 1) == f.instance(12, 2), f.name)
	}
}

func TestSwapCycleKeepsPermutations(t *testing.T) {
	a, b := []int{1, 2, 3, 4, 5}, []int{2, 3, 1, 5, 4}
	swapCycle(a, b, 1)
	assert.Equal(t, []int{2, 3, 1, 4, 5}, a)
	assert.Equal(t, []int{1, 2, 3, 5, 4}, b)
}

func gecode(t *testing.T, files ...string) string {
	if exec.Command("minizinc", "--solver-json", "gecode").Run() != nil {
		t.Skip("needs MiniZinc with Gecode")
	}
	out, err := exec.Command("minizinc", append([]string{"--solver", "gecode", "-G", "std"}, files...)...).CombinedOutput()
	require.NoError(t, err, string(out))
	return string(out)
}

func TestEveryFamilyIsSolvedAtItsLeastSize(t *testing.T) {
	dir := t.TempDir()
	require.NoError(t, run([]string{"--out", dir, "--sizes", "4"}, io.Discard))
	for _, f := range families() {
		t.Run(f.name, func(t *testing.T) {
			t.Parallel()
			want := "----------"
			if slices.Contains([]string{"pigeonhole", "marketsplit"}, f.name) {
				want = "UNSATISFIABLE"
			} else if f.name == "tables" || f.name == "assignment" {
				want = want + "|UNSATISFIABLE"
			}
			assert.Regexp(t, want, gecode(t, "--solver-time-limit", "300",
				filepath.Join(dir, f.name, f.name+".mzn"), filepath.Join(dir, f.name, "n004-s1.dzn")))
		})
	}
}

func TestLargeModelHasItsSizeAndASolution(t *testing.T) {
	path := filepath.Join(t.TempDir(), "large.fzn")
	require.NoError(t, run([]string{"--out", path, "--megabytes", "0.2"}, io.Discard))
	info, err := os.Stat(path)
	require.NoError(t, err)
	assert.InEpsilon(t, 200_000, info.Size(), 0.05)
	assert.Contains(t, gecode(t, path), "----------")
}

func TestBadArguments(t *testing.T) {
	assert.ErrorContains(t, run([]string{"--out", t.TempDir(), "--families", "knapsak"}, io.Discard), `no family "knapsak"`)
	assert.ErrorContains(t, run([]string{"--out", t.TempDir(), "--sizes", "1"}, io.Discard), "least size is 4")
	assert.ErrorContains(t, run(nil, io.Discard), "--out")
}

func TestResultsAreNotOverwritten(t *testing.T) {
	path := filepath.Join(t.TempDir(), "runs.jsonl")
	require.NoError(t, os.WriteFile(path, []byte(`{"version":1,"key":"k"}`), 0o666))
	require.ErrorContains(t, run([]string{"--megabytes", "0.01", "--out", path}, io.Discard), "holds the results")
}
