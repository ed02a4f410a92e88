package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// A case is a small model whose "% expect:" line says what must come out.
type knownCase struct {
	path, kind, value, flags string
}

func knownCases(t *testing.T, pattern string) (cases []knownCase) {
	paths, err := filepath.Glob("testdata/cases/" + pattern)
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	expect := regexp.MustCompile(`(?m)^% expect: *(\w+) *(\S*)`)
	for _, path := range paths {
		text, err := os.ReadFile(path)
		require.NoError(t, err)
		match := expect.FindStringSubmatch(string(text))
		require.NotNil(t, match, path)
		_, flags, _ := strings.Cut(string(text), "% flags:")
		flags, _, _ = strings.Cut(flags, "\n")
		cases = append(cases, knownCase{path, match[1], match[2], flags})
	}
	return cases
}

func (c knownCase) args(flags string) []string {
	if c.kind == "solutions" {
		flags += " -a"
	}
	return append(strings.Fields(flags+" "+c.flags), c.path)
}

func (c knownCase) check(t *testing.T, got outcome) {
	solutions, status := got.solutions()
	if c.kind == "error" {
		assert.Equal(t, outcome{code: 1, stderr: got.stderr}, got)
		assert.Regexp(t, `\.fzn:\d+:\d+: `, got.stderr)
		return
	}
	require.Zero(t, got.code, got.stderr)
	require.NotContains(t, got.stderr, "internal error")
	if c.kind == "unsat" {
		assert.Empty(t, solutions)
		assert.Equal(t, "=====UNSATISFIABLE=====\n", status)
		return
	}
	require.NotEmpty(t, solutions, status)
	switch c.kind {
	case "optimum":
		assert.Equal(t, "==========\n", status)
		assert.Contains(t, "\n"+solutions[len(solutions)-1], "\nobj = "+c.value+";")
	case "solutions":
		assert.Equal(t, "==========\n", status)
		assert.Equal(t, c.value, strconv.Itoa(len(solutions)))
		assert.Equal(t, c.value, strconv.Itoa(len(slices.Compact(slices.Sorted(slices.Values(solutions))))), "distinct")
	}
}

func TestFlatZincCases(t *testing.T) {
	for _, c := range knownCases(t, "*.fzn") {
		for _, flags := range []string{
			"-p 1 --strategies lcg", "-p 1 --strategies llg", "-p 1 --strategies llg-noclauses", "-p 1 --strategies llg-slack",
			"-p 4", "-f -p 1", "-f -p 4", "-p 8 --deterministic",
		} {
			if count, _ := strconv.Atoi(c.value); c.kind == "solutions" && count > 100_000 && flags != "-p 4" {
				continue // once is enough for so much output
			}
			t.Run(filepath.Base(c.path)+" "+flags, func(t *testing.T) {
				c.check(t, portfolio(t, c.args("-t 20000 "+flags)...))
			})
		}
	}
}

func TestMiniZincCases(t *testing.T) {
	if _, err := exec.LookPath("minizinc"); err != nil {
		t.Skip("MiniZinc is not installed")
	}
	dir := t.TempDir()
	require.Zero(t, portfolio(t, "install", "--dir", dir).code)
	for _, c := range knownCases(t, "*.mzn") {
		t.Run(filepath.Base(c.path), func(t *testing.T) {
			t.Parallel()
			flags := "--non-unique --output-mode dzn --time-limit 20000 -p 2 --minimise true --share rows,bounds"
			driver := exec.Command("minizinc", append([]string{"--solver", filepath.Join(dir, "portfolio.msc")}, c.args(flags)...)...)
			driver.Env = append(os.Environ(), asProgram)
			c.check(t, runProcess(t, driver))
		})
	}
}
