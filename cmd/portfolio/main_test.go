package main

import (
	"bufio"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// asProgram, in the environment, makes the test binary act as the command.
const asProgram = "PORTFOLIO_TEST_AS_PROGRAM=1"

func TestMain(m *testing.M) {
	if name, _, _ := strings.Cut(asProgram, "="); os.Getenv(name) != "" {
		main()
	}
	os.Exit(m.Run())
}

const knapsack = "../../examples/knapsack.fzn"

type outcome struct {
	code           int
	stdout, stderr string
}

func portfolio(t *testing.T, args ...string) outcome {
	var stdout, stderr strings.Builder
	code := run(t.Context(), args, &stdout, &stderr)
	return outcome{code, stdout.String(), stderr.String()}
}

func process(t *testing.T, args ...string) *exec.Cmd {
	self, err := os.Executable()
	require.NoError(t, err)
	cmd := exec.CommandContext(t.Context(), self, args...)
	cmd.Env = append(os.Environ(), asProgram)
	return cmd
}

func runProcess(t *testing.T, cmd *exec.Cmd) outcome {
	var stdout, stderr strings.Builder
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	require.NoError(t, cmd.Start())
	_ = cmd.Wait() // the exit code says it all
	return outcome{cmd.ProcessState.ExitCode(), stdout.String(), stderr.String()}
}

var (
	comment   = regexp.MustCompile(`(?m)^%.*\n`)
	statistic = regexp.MustCompile(`(?m)^%%%mzn-stat: (\w+)=(.*)$`)
)

// solutions splits the output into solutions and what follows the last.
func (o outcome) solutions() (solutions []string, status string) {
	blocks := strings.Split(comment.ReplaceAllString(o.stdout, ""), "----------\n")
	return blocks[:len(blocks)-1], blocks[len(blocks)-1]
}

// statistics returns the last value of each statistic.
func (o outcome) statistics() map[string]string {
	values := map[string]string{}
	for _, match := range statistic.FindAllStringSubmatch(o.stdout, -1) {
		values[match[1]] = match[2]
	}
	return values
}

func file(t *testing.T, name, text string) string {
	path := filepath.Join(t.TempDir(), name)
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

// hard is a knapsack of many dimensions: easy to satisfy, and out of reach to
// optimise or enumerate.
func hard(t *testing.T, goal string) string {
	const items, dimensions = 250, 20
	rng := rand.New(rand.NewPCG(1, 2))
	var text strings.Builder
	list := func(item func(i int) string) string {
		all := make([]string, items)
		for i := range all {
			all[i] = item(i)
		}
		return strings.Join(all, ",")
	}
	weight := func(int) string { return fmt.Sprint(1 + rng.IntN(99)) }
	for i := range items {
		fmt.Fprintf(&text, "var 0..1: x%d :: output_var;\n", i)
	}
	xs := list(func(i int) string { return fmt.Sprint("x", i) })
	fmt.Fprintf(&text, "var 0..99999: profit;\nconstraint int_lin_eq([%s,-1],[%s,profit],0);\n", list(weight), xs)
	for range dimensions {
		fmt.Fprintf(&text, "constraint int_lin_le([%s],[%s],%d);\n", list(weight), xs, 25*items)
	}
	fmt.Fprintf(&text, "solve :: int_search([%s],input_order,indomain_max,complete) %s;\n", xs, goal)
	return file(t, "hard.fzn", text.String())
}

func TestOnlyTheBestSolutionUnlessAsked(t *testing.T) {
	best := "profit = 378;\ntake = array1d(1..12, [1, 1, 0, 0, 0, 1, 0, 1, 0, 1, 0, 0]);\n"
	assert.Equal(t, outcome{stdout: best + "----------\n==========\n"}, portfolio(t, "-p", "4", knapsack))
	for _, flag := range []string{"-i", "-a"} {
		solutions, status := portfolio(t, "-p", "1", flag, knapsack).solutions()
		assert.Greater(t, len(solutions), 1)
		assert.Equal(t, best, solutions[len(solutions)-1])
		assert.Equal(t, "==========\n", status)
	}
}

func TestNumberOfSolutions(t *testing.T) {
	model := file(t, "a model.fzn", "var 1..5: x :: output_var;\nsolve satisfy;")
	for flags, want := range map[string]string{"": "1 ", "-n 1": "1 ", "-n 3": "3 ", "-a -n 2": "2 ", "-n 0": "5 ==========\n", "-n 9": "5 ==========\n"} {
		solutions, status := portfolio(t, append(strings.Fields(flags), model)...).solutions()
		assert.Equal(t, want, fmt.Sprint(len(solutions), " ", status), flags)
	}
}

func TestStatisticsAndLog(t *testing.T) {
	got := portfolio(t, "-s", "-v", "-p", "4", "--config", "../../examples/four.toml", knapsack)
	stats := got.statistics()
	for name, want := range map[string]string{"objective": "378", "objectiveBound": "378", "workers": "4", "worker3Strategy": `"llg-slack:slack-limit=0"`} {
		assert.Equal(t, want, stats[name], name)
	}
	for _, name := range []string{"failures", "nodes", "solveTime", "initTime", "peakMem", "llgAttempts", "exportedRows", "worker1UsedClauses", "worker0Bytes"} {
		assert.Regexp(t, `^\d+(\.\d+)?$`, stats[name], name)
	}
	assert.True(t, strings.HasSuffix(got.stdout, "%%%mzn-stat-end\n==========\n"), "nothing follows the status")
	assert.Regexp(t, `\ds  solution  objective 378, .* by worker \d \(l`, got.stderr)
	assert.Regexp(t, `proof     optimal, by worker \d .*\nworker +state(.*\n){5}$`, got.stderr)
}

func TestRunsRepeat(t *testing.T) {
	model := hard(t, "maximize profit")
	varying := regexp.MustCompile(`(?m)^.*(Time|peakMem)=.*$`)
	for _, flags := range []string{"-p 1 --strategies lcg+free", "-p 1 -f", "-p 4 --deterministic"} {
		args := append(strings.Fields(flags), "-i", "-s", "-r", "5", "--work-limit", "3e6", model)
		first, second := portfolio(t, args...), portfolio(t, args...)
		require.Zero(t, first.code, first.stderr)
		assert.Equal(t, varying.ReplaceAllString(first.stdout, ""), varying.ReplaceAllString(second.stdout, ""), flags)
	}
}

func TestAGapClaimsNoOptimum(t *testing.T) {
	got := portfolio(t, "--gap", "200%", "-s", "-p", "2", "-t", "20000", hard(t, "maximize profit"))
	solutions, status := got.solutions()
	assert.Len(t, solutions, 1)
	assert.Empty(t, status)
	assert.Contains(t, got.statistics(), "objectiveBound")
}

func TestTheTimeLimitHoldsWhileInputStalls(t *testing.T) {
	stalled, writer, err := os.Pipe()
	require.NoError(t, err)
	defer stalled.Close()
	defer writer.Close()
	cmd := process(t, "-t", "20", "-")
	cmd.Stdin = stalled
	assert.Equal(t, outcome{stdout: "=====UNKNOWN=====\n"}, runProcess(t, cmd))
}

func TestASignalPrintsTheBestSolution(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows cannot send these signals")
	}
	for _, signal := range []os.Signal{os.Interrupt, syscall.SIGTERM} {
		cmd := process(t, "--stats-interval", "5", "-p", "2", hard(t, "maximize profit"))
		pipe, err := cmd.StdoutPipe()
		require.NoError(t, err)
		require.NoError(t, cmd.Start())
		var stdout strings.Builder
		for lines := bufio.NewScanner(io.TeeReader(pipe, &stdout)); lines.Scan(); {
			if strings.Contains(lines.Text(), "objective=") {
				_ = cmd.Process.Signal(signal) // it may have ended already
			}
		}
		require.NoError(t, cmd.Wait())
		solutions, status := outcome{stdout: stdout.String()}.solutions()
		assert.Len(t, solutions, 1)
		assert.Empty(t, status)
	}
}

type failingWriter struct{ err error }

func (w failingWriter) Write([]byte) (int, error) { return 0, w.err }

func TestOutputThatCannotBeWrittenEndsTheRun(t *testing.T) {
	args := []string{"-a", hard(t, "satisfy")}
	var stderr strings.Builder
	assert.Zero(t, run(t.Context(), args, failingWriter{syscall.EPIPE}, &stderr))
	assert.Empty(t, stderr.String())
	assert.Equal(t, 1, run(t.Context(), args, failingWriter{syscall.ENOSPC}, &stderr))
	assert.Contains(t, stderr.String(), "cannot write the output")
}
