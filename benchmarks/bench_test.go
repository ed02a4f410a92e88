package benchmarks

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/benchmarks/internal/estimate"
	"example.com/portfolio/benchmarks/internal/report"
	"example.com/portfolio/benchmarks/internal/results"
)

func TestBenchRunsTheGridOnce(t *testing.T) {
	l := newLab(t, map[string]string{"a": "*: 5 3 proof", "b": "*: unsat"})
	args := []string{"--vary", "strategies=lcg,llg", "--vary", "slack-limit=0,4", "--seeds", "2", "-t", "2s", "--cores", "1", l.models}
	assert.Contains(t, l.mustBench(args...), `[16/16] "models/b" "llg slack-limit=4" seed 1: unsatisfiable`)
	assert.Equal(t, "a.fzn -p 1 --strategies lcg --slack-limit=0 -t 2000 -s -r 0 -i --stats-interval 20\n", l.starts()[0])

	run := l.runs()[0]
	assert.Equal(t, results.Optimal, run.Status)
	assert.Equal(t, "fake 1.0", run.Config.Solver)
	assert.Equal(t, results.Integer(3), *run.Objective)
	assert.Len(t, run.Solutions, 2)
	assert.Equal(t, 200.0, run.Stats.Count("failures"))
	assert.Equal(t, runtime.NumCPU(), run.Machine.Cores)

	assert.Contains(t, l.mustBench(args...), "16 runs, of which 16 are in the results already")
	assert.Len(t, l.starts(), 16)
}

func TestAChangeIsNeverMistakenForARun(t *testing.T) {
	l := newLab(t, map[string]string{"a": "*: 3 proof"})
	self, err := os.ReadFile(os.Args[0])
	require.NoError(t, err)
	binary, config := filepath.Join(l.dir, "solver.exe"), l.write("p.toml", "version = 1\n")
	require.NoError(t, os.WriteFile(binary, self, 0o777))
	args := []string{"--binary", binary, "--config", config, l.models}
	for i, change := range []func(){
		func() {},
		func() { l.instance("a", "*: 4 3 proof") },
		func() { require.NoError(t, os.WriteFile(binary, append(self, 0), 0o777)) },
		func() { l.write("p.toml", "version = 1\nshare = \"none\"\n") },
		func() { args = append(args, "--minimise=false") },
		func() { args = append(args, "-t", "999") },
		func() { args = append(args, "--memory-limit", "1G") },
	} {
		change()
		l.mustBench(args...)
		require.Len(t, l.starts(), i+1)
	}
	var out bytes.Buffer
	require.NoError(t, Report(t.Context(), []string{l.out}, &out, &out))
	assert.Contains(t, out.String(), "6 runs of an earlier binary, option or instance")
}

func TestAChangeDuringARunStopsTheCampaign(t *testing.T) {
	l := newLab(t, map[string]string{"a": "*: gate 3 proof"})
	failed := make(chan error)
	go func() { _, err := l.bench(l.models); failed <- err }()
	l.awaitStarts(1)
	l.instance("a", "*: gate 3 2 proof")
	l.write("models/open", "")
	require.ErrorContains(t, <-failed, "a.fzn changed during the campaign")
	assert.Empty(t, l.runs())
}

func TestBenchResumesAfterASignal(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs signals")
	}
	for _, signal := range []os.Signal{os.Interrupt, os.Kill} {
		l := newLab(t, map[string]string{"a": "*: 3 proof", "b": "*: gate 3 proof", "c": "*: 3 proof"})
		args := []string{"--cores", "1", "-t", "5m", l.models}
		child := exec.Command(os.Args[0], append([]string{"bench"}, l.args(args...)...)...)
		require.NoError(t, child.Start())
		l.awaitStarts(2)
		_, err := l.bench(args...)
		assert.ErrorContains(t, err, "another campaign is writing this file")
		require.NoError(t, child.Process.Signal(signal))
		require.Error(t, child.Wait())
		assert.Len(t, l.runs(), 1, "the run that was cut short is no result")

		l.write("models/open", "")
		l.mustBench(args...)
		assert.Equal(t, slices.Repeat([]results.Status{results.Optimal}, 3), l.statuses())
		assert.Len(t, l.starts(), 4)
	}
}

func TestFaultsAreLoud(t *testing.T) {
	for script, want := range map[string]string{
		"llg: crash; *: 3 proof":   `CRASHED: "llg" on "models/a", seed 0: exit status 2: panic: the fake solver crashes`,
		"llg: 4 proof; *: 3":       `WRONG: "llg" on "models/a", seed 0: claims that 4 is optimal, but "lcg" (seed 0) reaches 3`,
		"llg: unsat; *: 3 proof":   `claims that there is no solution, but "lcg" (seed 0) prints one`,
		"llg: 3 unsat; *: 3 proof": `claims that there is no solution`,
	} {
		l := newLab(t, map[string]string{"a": script})
		for range 2 { // a resumed campaign has not forgotten
			_, err := l.bench("--vary", "strategies=lcg,llg", l.models)
			assert.ErrorContains(t, err, want)
		}
		assert.Len(t, l.starts(), 2)
		assert.ErrorContains(t, Report(t.Context(), []string{l.out}, new(bytes.Buffer), nil), "FAULTS in 1 runs")
	}
}

func TestKnownAnswersAreChecked(t *testing.T) {
	l := newLab(t, map[string]string{"a": "*: 3 proof"})
	out, err := l.bench(l.write("suite.tsv", "name\tmodel\tdata\tsense\tknown\tobjective\na\tmodels/a.fzn\t-\tmin\toptimum\t2\n"))
	assert.ErrorContains(t, err, "claims that 3 is optimal, but 2 is known")
	assert.Contains(t, out, "*** WRONG")

	_, err = l.bench(l.write("suite.tsv", "model\tsense\nmodels/a.fzn\tmax\n"))
	assert.ErrorContains(t, err, "the suite table gives the sense max, and the model min")
}

func TestRetry(t *testing.T) {
	l := newLab(t, map[string]string{"a": "*: crash", "b": "*: 3 proof"})
	for _, args := range [][]string{{l.models}, {"--retry", l.models}} {
		_, err := l.bench(args...)
		require.ErrorContains(t, err, "CRASHED")
	}
	assert.Len(t, l.starts(), 3)
}

func TestMemoryLimit(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("memory is watched on Linux only")
	}
	l := newLab(t, map[string]string{"a": "*: hog"})
	l.mustBench("--memory-limit", "100M", "-t", "1m", l.models)
	assert.Equal(t, []results.Status{results.OutOfMemory}, l.statuses())
}

func TestBadFlagsSayWhatToDo(t *testing.T) {
	l := newLab(t, map[string]string{"a": "*: unsat"})
	for args, want := range map[string]string{
		"--vary slack_limit=1":      `did you mean "slack-limit"`,
		"--vary stratgies=lcg":      `did you mean "strategies"`,
		"--vary strategies=lcg,lgg": `unknown strategy "lgg"`,
		"--vary strategies=lcg,lcg": `two configurations are named "lcg"`,
		"--vary slack-limit":        "NAME=VALUE,VALUE",
		"--ablat":                   "did you mean --ablate",
		"-t 0":                      "positive number of milliseconds",
		"-p 5000":                   "needs 5000 cores",
		"--cores 5000":              "this process may use",
		"--seeds 0":                 "--seeds",
		"--library mip":             "own, std or linear",
		"--flags -t5":               "the campaign sets -t itself",
		"--partition x":             "need --slurm",
		"--match nothing":           "no instance's name matches",
	} {
		_, err := l.bench(append(strings.Fields(args), l.models)...)
		assert.ErrorContains(t, err, want, args)
	}
	model := filepath.Join(l.models, "a.fzn")
	_, err := l.bench("--out", model, l.models)
	assert.ErrorContains(t, err, "is a file that this command reads")
	_, err = l.bench("--out", l.write("notes", "some text"), l.models)
	assert.ErrorContains(t, err, "line 1: this is not a run")
	assert.Empty(t, l.starts())
}

func TestModelsAreFlattenedOnceAndPeersRun(t *testing.T) {
	if _, err := exec.LookPath("fzn-gecode"); err != nil {
		t.Skip("needs MiniZinc and Gecode")
	}
	l := newLab(t, nil)
	l.write("models/m.mzn", `include "part.mzn"; int: n; var 1..n: a; var 1..n: b; constraint a != b; solve maximize a + k * b;`)
	l.write("models/part.mzn", "int: k = 2;")
	l.write("models/four.dzn", "n = 4;")
	flattened := func() int {
		files, _ := os.ReadDir(filepath.Join(l.dir, "cache", "flatzinc"))
		return len(slices.DeleteFunc(files, func(f os.DirEntry) bool { return f.Name() == "starts" }))
	}
	args := []string{"--vary", "library=own,std,linear", "--peer", "g=gecode", "--cores", "1", l.models}
	l.mustBench(args...)
	peer := l.runs()[3]
	assert.Equal(t, []any{"models/four", "g", results.Optimal, results.Integer(11)}, []any{peer.Instance.Name, peer.Config.Name, peer.Status, *peer.Objective})
	l.mustBench(append(args, "--seeds", "2")...)
	assert.Equal(t, 4, flattened())

	l.write("models/part.mzn", "int: k = ;")
	_, err := l.bench(l.models)
	assert.ErrorContains(t, err, "NOT-FLATTENED")
	assert.ErrorContains(t, err, "syntax error")
}

func TestTheBundledStudyIsWhole(t *testing.T) {
	out := newLab(t, nil).mustBench("--list", "--study", "studies/paper.toml", "sample/suite.tsv")
	assert.Contains(t, out, `instance "knapsack/n018" of "knapsack" max optimum 713`)
	assert.Contains(t, out, "96 runs")
}

func TestReportWritesEveryFormat(t *testing.T) {
	l := newLab(t, nil)
	in := func(name string) string { return filepath.Join(l.dir, name) }
	const sample = "internal/results/testdata/v1.jsonl"
	var out bytes.Buffer
	require.NoError(t, Report(t.Context(), []string{
		sample, "--baseline", "lcg", "--html", in("r.html"), "--csv", in("r.csv"), "--markdown", in("r.md"),
		"--plots", in("plots"), "--plot", "cactus=" + in("c.svg"),
	}, &out, &out))
	assert.Contains(t, out.String(), "Against lcg")
	assert.Contains(t, l.read("r.md"), "### Against lcg, by problem")
	assert.Contains(t, l.read("r-scores.csv"), "(virtual best)")
	assert.Contains(t, l.read("r.html"), l.read("c.svg"))
	for _, id := range []string{"cactus", "scatter-llg-lcg", "objective-knapsack-n018", "sharing-both", "exports-both"} {
		assert.True(t, strings.HasPrefix(l.read("plots/"+id+".pdf"), "%PDF"), id)
	}
	for want, args := range map[string][]string{
		`did you mean "lcg"`:    {"--baseline", "lgc"},
		`did you mean "scores"`: {"--tables", "score"},
		`did you mean "cactus"`: {"--plot", "catcus=x.svg"},
		"cactus=FILE.svg":       {"--plot", "cactus=x.png"},
		"holds the results":     {"--html", sample},
		"no run to report":      {"--only", "nothing"},
	} {
		assert.ErrorContains(t, Report(t.Context(), append(args, sample), &out, &out), want)
	}
}

func TestTuneWritesAPortfolioAndResumes(t *testing.T) {
	l := newLab(t, map[string]string{"a": "*: 3 proof", "b": "*: 4 proof", "c": "*: 5 proof"})
	file := filepath.Join(l.dir, "tuned.toml")
	tune := func() string {
		var out bytes.Buffer
		require.NoError(t, Tune(t.Context(), []string{"-p", "1", "--budget", "1s", "--out", file, "--cache", l.dir, l.models}, &out, &out))
		return out.String()
	}
	first := tune()
	assert.Contains(t, first, "Against default, by problem")
	assert.Regexp(t, `(?m)^  tuned .* 1\.00 +1$`, first, "the conflicts of the one held-out instance")
	assert.Contains(t, l.read("tuned.toml"), "# Tuned for -p 1. On the held-out instances it")
	started := len(l.starts())
	assert.Equal(t, first, tune())
	assert.Len(t, l.starts(), started)
	l.mustBench("--config", file, l.models)
}

func TestJudge(t *testing.T) {
	with := func(value, margin float64) estimate.Estimate {
		return estimate.Estimate{Value: value, Low: value - margin, High: value + margin}
	}
	assert.Contains(t, judge(report.Comparison{Score: with(0.45, 0.1), Time: with(1.2, 0.1)}), "did NOT beat")
	assert.Contains(t, judge(report.Comparison{Score: with(0.55, 0.1), Time: with(0.9, 0.2)}), "no more than chance")
	assert.Contains(t, judge(report.Comparison{Score: with(0.7, 0.1), Time: with(0.5, 0.2)}), "it beat the default")
}
