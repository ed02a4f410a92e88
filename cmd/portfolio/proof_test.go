package main

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/fzn"
	"example.com/portfolio/internal/proof"
	"example.com/portfolio/internal/proof/prooftest"
)

const threePigeons = `var 1..2: a; var 1..2: b; var 1..2: c;
constraint portfolio_all_different([a, b, c]);
solve satisfy;`

// verified returns what the certificate at out proves about a model.
func verified(t *testing.T, path, out string) string {
	problem, err := fzn.Reader{Sources: true}.ReadFile(t.Context(), path)
	require.NoError(t, err)
	c, err := proof.Check(t.Context(), modelOf(problem), proof.Files(out), prooftest.Checker())
	require.NoError(t, err)
	return proof.Describe(modelOf(problem), c)
}

func filesBeside(t *testing.T, out string) (names []string) {
	entries, err := os.ReadDir(filepath.Dir(out))
	require.NoError(t, err)
	for _, e := range entries {
		names = append(names, e.Name())
	}
	return names
}

func needsAShell(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows has no shell and no signals")
	}
}

func TestAProofConcludesWhatWasPrinted(t *testing.T) {
	out := filepath.Join(t.TempDir(), "out")
	for _, threads := range []string{"1", "4"} {
		o := portfolio(t, "--proof", out, "-s", "-p", threads, "--deterministic", knapsack)
		require.Zero(t, o.code, o.stderr)
		assert.Regexp(t, "^the maximum of .* is "+o.statistics()["objective"]+"$", verified(t, knapsack, out))
	}

	path := file(t, "pigeons.fzn", threePigeons)
	o := portfolio(t, "--proof", out, "-v", path)
	assert.Contains(t, o.stdout, "UNSATISFIABLE")
	assert.Contains(t, o.stderr, "loaded as clauses and rows: all_different")
	assert.Equal(t, "the model has no solution", verified(t, path, out))
	formula, err := os.ReadFile(out + ".opb")
	require.NoError(t, err)
	assert.Contains(t, string(formula), "* b = v2 +1\n")
	assert.Contains(t, string(formula), "* constraint 1, FlatZinc line 2: portfolio_all_different([a, b, c])\n")

	path = hard(t, "maximize profit")
	stats := portfolio(t, "--proof", out, "-s", "-p", "2", "--deterministic", "--work-limit", "1e6", path).statistics()
	want := fmt.Sprintf("no solution has profit > %s, and one has profit ≥ %s", stats["objectiveBound"], stats["objective"])
	assert.Equal(t, want, verified(t, path, out))
	assert.Equal(t, []string{"out.opb", "out.pbp"}, filesBeside(t, out))
}

func TestWhatCannotBeCertifiedIsRefusedBeforeTheSearch(t *testing.T) {
	out, bits := filepath.Join(t.TempDir(), "out"), file(t, "bits.fzn", "var bool: b :: output_var; solve satisfy;")
	for cause, args := range map[string][]string{
		"the model has floats":         {file(t, "floats.fzn", "var 0.0..1.0: x; solve maximize x;")},
		"the variable x has no bounds": {file(t, "free.fzn", "var int: x; solve satisfy;")},
		"a list of solutions":          {"-a", bits},
		"alternatives":                 {"--alternatives", "2", knapsack},
		"--max-changes":                {"--max-changes", "2", knapsack},
		"--cluster":                    {"--cluster", "", knapsack},
		"no such file or directory":    {"--proof", filepath.Join(out, "deeper"), knapsack},
	} {
		o := portfolio(t, append([]string{"--proof", out}, args...)...)
		assert.Equal(t, outcome{code: 1, stderr: o.stderr}, o, cause)
		assert.Contains(t, o.stderr, cause)
	}
	assert.Empty(t, filesBeside(t, out))
}

func TestCheckSucceedsOnlyOnAVerdict(t *testing.T) {
	needsAShell(t)
	out, path := filepath.Join(t.TempDir(), "out"), file(t, "pigeons.fzn", threePigeons)
	require.Zero(t, portfolio(t, "--proof", out, path).code)
	check := func(script, model string) outcome {
		checker := file(t, "checker", "#!/bin/sh\n"+script)
		require.NoError(t, os.Chmod(checker, 0o700))
		return portfolio(t, "check", "--checker", checker, model, out)
	}
	const accepts = `test -f "$1" -a -f "$2" && echo s VERIFIED UNSATISFIABLE`
	assert.Equal(t, outcome{stdout: "verified: the model has no solution\n"}, check(accepts, path))
	for cause, o := range map[string]outcome{
		"c Checking failed":     check("echo c Checking failed >&2", path),
		"exit status 3":         check(accepts+"; exit 3", path),
		"concludes nothing":     check("echo s VERIFIED NO CONCLUSION", path),
		"it differs on line":    check(accepts, file(t, "more.fzn", strings.Replace(threePigeons, "1..2", "1..3", 1))),
		"check needs a model":   portfolio(t, "check", out),
		"no such file or direc": portfolio(t, "check", "--checker", out, path, out),
	} {
		assert.Equal(t, outcome{code: 1, stderr: o.stderr}, o, cause)
		assert.Contains(t, o.stderr, cause)
	}
}

func TestAFullDiskLosesNoSolutionAndLeavesNoProof(t *testing.T) {
	needsAShell(t)
	out := filepath.Join(t.TempDir(), "out")
	require.NoError(t, os.WriteFile(out+".pbp", []byte("an earlier proof"), 0o600))
	cmd := process(t, "--proof", out, "-p", "1", "--strategies", "lcg", "--work-limit", "2e7", hard(t, "maximize profit"))
	shell, err := exec.LookPath("sh")
	require.NoError(t, err)
	cmd.Path, cmd.Args = shell, append([]string{"sh", "-c", `ulimit -f 256; exec "$0" "$@"`}, cmd.Args...)
	o := runProcess(t, cmd)
	solutions, _ := o.solutions()
	assert.Len(t, solutions, 1)
	assert.Equal(t, 1, o.code)
	assert.Contains(t, o.stderr, "no proof was written")
	assert.Equal(t, []string{"out.opb"}, filesBeside(t, out))
}

func TestASignalLeavesAWholeProofOrNone(t *testing.T) {
	needsAShell(t)
	out, path := filepath.Join(t.TempDir(), "out"), hard(t, "maximize profit")
	cmd := process(t, "--proof", out, "-i", "-p", "1", "--strategies", "lcg", path)
	pipe, err := cmd.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, cmd.Start())
	var stdout strings.Builder
	for lines := bufio.NewScanner(io.TeeReader(pipe, &stdout)); lines.Scan(); {
		_ = cmd.Process.Signal(os.Interrupt) // it may have ended already
	}
	err = cmd.Wait()
	assert.Contains(t, stdout.String(), separator)
	if _, missing := os.Stat(out + ".pbp"); missing != nil {
		assert.Error(t, err)
	} else {
		assert.Contains(t, verified(t, path, out), "no solution has profit >")
	}
}
