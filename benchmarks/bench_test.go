package benchmarks

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/benchmarks/internal/estimate"
	"example.com/portfolio/benchmarks/internal/report"
	"example.com/portfolio/benchmarks/internal/results"
	"example.com/portfolio/benchmarks/internal/tune"
	"example.com/portfolio/strategies"
)

func TestBenchRunsTheGridOnce(t *testing.T) {
	l := newLab(t, map[string]string{"a": "*: 5 3 proof", "b": "*: unsat"})
	args := []string{"--vary", "strategies=lcg,llg", "--vary", "slack-limit=0,4", "--seeds", "2", "-t", "2s", "--cores", "1", l.models}
	assert.Contains(t, l.mustBench(args...), `[12/12] "models/b" "llg slack-limit=4" seed 1: unsatisfiable`)
	assert.Equal(t, "a.fzn --memory-limit 4096M -p 1 --strategies lcg --slack-limit=0 -t 2000 -s -r 0 -i --stats-interval 20\n", l.starts()[0])

	run := l.runs()[0]
	assert.Equal(t, results.Optimal, run.Status)
	assert.Equal(t, "fake 1.0", run.Config.Solver)
	assert.Equal(t, results.Integer(3), *run.Objective)
	assert.Len(t, run.Solutions, 2)
	assert.Equal(t, 200.0, run.Stats.Count("failures"))
	assert.Equal(t, runtime.NumCPU(), run.Machine.Cores)

	again := l.mustBench(args...)
	assert.Contains(t, again, "12 runs, of which 12 are in the results already")
	assert.Contains(t, again, `"lcg slack-limit=0" is run once, and stands for ["lcg slack-limit=4"] too`)
	assert.Len(t, l.starts(), 12)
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
	assert.Equal(t, 5, flattened(), "one is for the check")
	assert.Equal(t, &results.Check{Passed: max(1, peer.Check.Passed)}, peer.Check)
	assert.Regexp(t, `^2\.\d+\.\d+`, peer.MiniZinc)

	l.write("models/part.mzn", "int: k = sum(i, j in 1..40000 where i * j = 7)(1);")
	_, err := l.bench("--flatten-time", "50ms", l.models)
	assert.ErrorContains(t, err, "flattening took more than 50ms")
	if _, err = l.bench("--flatten-memory", "2M", l.models); runtime.GOOS == "linux" {
		assert.ErrorContains(t, err, "flattening took more than 2 MiB")
	}

	l.write("models/part.mzn", "int: k = ;")
	_, err = l.bench(l.models)
	assert.ErrorContains(t, err, "NOT-FLATTENED")
	assert.ErrorContains(t, err, "syntax error")
}

func TestAPeersSolutionsAreChecked(t *testing.T) {
	if _, err := exec.LookPath("minizinc"); err != nil || runtime.GOOS == "windows" {
		t.Skip("needs MiniZinc and a shell")
	}
	const model = `var 1..9: a; var 1..9: b; var 0..99: cost :: output_var; var 0.0..1.0: f :: output_var;
		array [1..2] of var int: x :: output_array([1..2]) = [a, b];
		constraint int_lt(a, b); constraint int_plus(a, b, cost); constraint float_lin_eq([3.0], [f], 1.0); solve minimize cost;`
	solution := func(x string, cost int) string {
		return fmt.Sprintf("%% x = [0];\nx = array1d(1..2, [%s]);\ncost = %d;\nf = 0.333333;\n----------\n", x, cost)
	}
	for printed, want := range map[string]string{
		solution("1, 2", 3):  "",
		solution("2, 1", 3):  "do not satisfy the constraints",
		solution("1, 3", 3):  "do not satisfy the constraints with the objective 3",
		solution("1, 10", 3): "x cannot take the value 10",
	} {
		l := newLab(t, nil)
		l.write("printed", printed+"==========\n")
		require.NoError(t, os.Chmod(l.write("peer", "#!/bin/sh\ncat \"$(dirname \"$0\")/printed\"\n"), 0o777))
		config := l.write("my peer.msc", `{"id": "p", "name": "p", "version": "1", "executable": "./peer", "stdFlags": ["-t"]}`)
		l.write("models/a.fzn", "% *: unknown\n"+model)
		_, err := l.bench("--cores", "1", "--peer", config, l.models)
		if want == "" {
			require.NoError(t, err)
			assert.Equal(t, &results.Check{Passed: 1}, l.runs()[1].Check)
		} else {
			assert.ErrorContains(t, err, `WRONG: "my peer"`)
			assert.ErrorContains(t, err, want)
		}
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, syscall.ENOSPC }

func TestAnOutputThatIsLostIsAnError(t *testing.T) {
	assert.ErrorIs(t, Report(t.Context(), []string{"internal/results/testdata/v1.jsonl"}, fullDisk{}, nil), syscall.ENOSPC)
	assert.ErrorIs(t, Bench(t.Context(), []string{"--list", "sample"}, fullDisk{}, nil), syscall.ENOSPC)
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
		"--latex", in("r.tex"), "--plots", in("plots"), "--plot", "cactus=" + in("c.svg"),
	}, &out, &out))
	assert.Contains(t, out.String(), "Against lcg")
	assert.Contains(t, l.read("r.md"), "### Against lcg, by problem")
	assert.Contains(t, l.read("r.tex"), `\label{tab:comparison}`)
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
	assert.Contains(t, l.read("tuned.toml"), "The default is kept.\nversion = 1\n\n# What the search found", "one instance shows nothing")
	started := len(l.starts())
	assert.Equal(t, first, tune())
	assert.Len(t, l.starts(), started)
	l.mustBench("--config", file, l.models)
}

func TestJudge(t *testing.T) {
	with := func(value, margin float64) estimate.Estimate {
		return estimate.Estimate{Value: value, Low: value - margin, High: value + margin}
	}
	for want, tc := range map[string]struct {
		report.Comparison
		asGood bool
	}{
		"did NOT beat":        {report.Comparison{Score: with(0.45, 0.1), Time: with(1.2, 0.1)}, false},
		"may be worse":        {report.Comparison{Score: with(0.55, 0.1), Time: with(0.9, 0.3)}, false},
		"takes three":         {report.Comparison{Score: with(0.9, math.NaN()), Time: with(0.1, math.NaN())}, false},
		"shown to be as good": {report.Comparison{Score: with(0.55, 0.1), Time: with(0.9, 0.15)}, true},
		"beat the default":    {report.Comparison{Score: with(0.7, 0.1), Time: with(0.5, 0.2)}, true},
	} {
		verdict, asGood := judge(tc.Comparison)
		assert.Contains(t, verdict, want)
		assert.Equal(t, tc.asGood, asGood, want)
	}
}

func TestTheBestThatWasShownGoodIsHandedOver(t *testing.T) {
	for want, seconds := range map[string][2]float64{tune.TunedName: {2, 1}, tune.StartName: {1, 2}, tune.DefaultName: {5, 9}} {
		var runs []*results.Run
		for i := range 4 {
			for name, took := range map[string]float64{tune.DefaultName: 4, tune.StartName: seconds[0], tune.TunedName: seconds[1]} {
				runs = append(runs, &results.Run{Instance: results.Instance{Name: fmt.Sprint(i)}, Config: results.Config{Name: name}, Status: results.Unsatisfiable, Seconds: took})
			}
		}
		study, err := report.NewStudy(runs, report.Options{})
		require.NoError(t, err)
		chosen, _ := choose(study, tune.Outcome{Finalists: map[string]strategies.Portfolio{tune.StartName: {}}})
		assert.Equal(t, want, chosen)
	}
}
