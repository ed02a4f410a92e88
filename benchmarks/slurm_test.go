//go:build unix

package benchmarks

import (
	"context"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/portfolio/benchmarks/internal/results"
)

// mockSlurm puts commands on the path that run each array at once, with its
// tasks passed through the shell code in filter. It returns their folder.
func mockSlurm(t *testing.T, config, filter string) string {
	dir := t.TempDir()
	for name, code := range map[string]string{
		"scontrol": `echo scontrol "$@" >>asked; if mkdir woken 2>/dev/null; then echo Unable to contact slurm controller >&2; exit 1; fi; echo '` + config + "'",
		"sacct":    "cat accounts",
		"squeue": `[ -z "$SQUEUE_PARTITION" ] || exit 1; echo squeue "$@" >>asked
			if mkdir polled 2>/dev/null; then echo timed out >&2; exit 1; fi
			echo 'CLUSTER: far'; echo '42|42_9|PREEMPTED|None'; cat queue once; rm -f once`,
		"sbatch": `echo "$@" >>calls
			for arg; do case $arg in --array=0-*) last=${arg#*=0-};; esac; done
			cat "$arg" >script
			for task in $(seq 0 $last); do ` + filter + `
				SLURM_ARRAY_TASK_ID=$task sh "$arg" || exit 1
			done
			echo '42;cluster'`,
	} {
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte("#!/bin/sh\ncd \"$(dirname \"$0\")\"\n"+code+"\n"), 0o777))
	}
	t.Setenv("PATH", dir+":"+os.Getenv("PATH"))
	t.Setenv("SQUEUE_PARTITION", "other")
	return dir
}

func TestSlurmResubmitsWithinTheArrayLimit(t *testing.T) {
	// Task 1 is lost once, and task 0 is requeued after it has finished.
	mock := mockSlurm(t, "MaxArraySize = 1001\nSchedulerParameters = bf_continue,max_array_tasks=3",
		`if [ $task = 1 ] && mkdir lost 2>/dev/null; then task=0; fi`)
	l := newLab(t, map[string]string{"`touch x`\n#SBATCH -N9": "*: 3 proof", "b": "*: unsat"})
	out := l.mustBench("--slurm", "--slurm-poll", "1ms", "--partition", "short", "--account", "lab", "--sbatch=--exclusive",
		"--sbatch=--mem-bind=local", "--sbatch=--job-name=mine", "--sbatch=--clusters=far", "-t", "40m", "--seeds", "4", l.models)
	assert.Contains(t, out, "Submitted 3 runs as job 42")
	assert.Len(t, l.runs(), 8)
	assert.Len(t, l.starts(), 8+4, "each run starts once, and one name has two lines")
	assert.NoDirExists(t, l.out+".slurm-tasks")

	calls, _ := os.ReadFile(filepath.Join(mock, "calls"))
	assert.Equal(t, 3, strings.Count(string(calls), "--array=0-2 --nodes=1 --ntasks=1 --cpus-per-task=1 --time=42 --requeue"))
	assert.Contains(t, string(calls), "--threads-per-core=1 --mem=4352M --partition=short --account=lab --exclusive")
	name := regexp.MustCompile(`--job-name=(mine-\w+) /`).FindStringSubmatch(string(calls))
	require.NotNil(t, name)
	asked, _ := os.ReadFile(filepath.Join(mock, "asked"))
	assert.Contains(t, string(asked), "scontrol --clusters=far show config")
	assert.Contains(t, string(asked), "squeue --clusters=far --noheader --all --states=all --me --name="+name[1])
	assert.Contains(t, string(calls), "100%%a")
	script, _ := os.ReadFile(filepath.Join(mock, "script"))
	assert.NotContains(t, string(script), "touch")
}

func TestSlurmGivesUpOnTasksThatAlwaysFail(t *testing.T) {
	mockSlurm(t, "MaxArraySize = 1001", `echo no such node >"$(dirname "$arg")/0.log"; continue`)
	l := newLab(t, map[string]string{"a": "*: unsat"})
	out, err := l.bench("--slurm", "--slurm-poll", "1ms", l.models)
	assert.ErrorContains(t, err, "1 runs are missing, and 3 submissions in a row brought none")
	assert.ErrorContains(t, err, "no such node")
	assert.Equal(t, 3, strings.Count(out, "Submitted"))
}

func TestSlurmLeavesCancelledJobsAlone(t *testing.T) {
	for _, cancel := range []string{`echo '42|42_1|CANCELLED|None' >queue`, `echo CANCELLED by 1000 >accounts`} {
		mockSlurm(t, "MaxArraySize = 1001", `rm -f accounts; if [ $task = 1 ]; then `+cancel+`; continue; fi`)
		l := newLab(t, map[string]string{"a": "*: unsat", "b": "*: unsat"})
		args := []string{"--slurm", "--slurm-poll", "1ms", "-t", "40m", l.models}
		out, err := l.bench(args...)
		assert.ErrorContains(t, err, "jobs were cancelled, and 1 runs are missing")
		assert.Equal(t, 1, strings.Count(out, "Submitted"))
		assert.Contains(t, l.mustBench(args...), "Submitted 1 runs", "starting again asks for them")
	}
}

func TestSlurmTriesSbatchAgain(t *testing.T) {
	const once = `if mkdir failed 2>/dev/null; then `
	for filter, want := range map[string]int{
		once + `echo Socket timed out >&2; exit 1; fi`:                                                              2,
		once + `SLURM_ARRAY_TASK_ID=0 sh "$arg"; echo '42|42_0|RUNNING|None' >once; echo timed out >&2; exit 1; fi`: 1,
		`echo Invalid partition name specified >&2; exit 1`:                                                         1,
	} {
		mock := mockSlurm(t, "MaxArraySize = 1001", filter)
		l := newLab(t, map[string]string{"a": "*: unsat"})
		_, err := l.bench("--slurm", "--slurm-poll", "1ms", l.models)
		assert.Equal(t, strings.Contains(filter, "Invalid"), err != nil, err)
		calls, _ := os.ReadFile(filepath.Join(mock, "calls"))
		assert.Equal(t, want, strings.Count(string(calls), "--parsable"), filter)
	}
}

func TestSlurmWithoutArrays(t *testing.T) {
	mockSlurm(t, "MaxArraySize = 0", "")
	l := newLab(t, map[string]string{"a": "*: unsat"})
	_, err := l.bench("--slurm", "--slurm-poll", "1ms", l.models)
	assert.ErrorContains(t, err, "allows no job arrays")
}

// TestRealSlurm stops the submitter, cancels one task and requeues another.
func TestRealSlurm(t *testing.T) {
	if os.Getenv("PORTFOLIO_TEST_SLURM") == "" {
		t.Skip("needs a Slurm of its own: run benchmarks/with-slurm go test ./benchmarks -run RealSlurm")
	}
	slurm := func(args ...string) []string {
		out, err := exec.Command(args[0], args[1:]...).CombinedOutput()
		require.NoError(t, err, string(out))
		return strings.Fields(string(out))
	}
	running := func() (task string) {
		require.Eventually(t, func() bool {
			if tasks := slurm("squeue", "--noheader", "--states=RUNNING", "--format=%i"); len(tasks) > 0 {
				task = tasks[0]
			}
			return task != ""
		}, time.Minute, 100*time.Millisecond)
		return task
	}
	l := newLab(t, map[string]string{"a": "*: gate 3 proof", "b": "*: gate 4 proof", "c": "*: gate 5 proof"})
	args := []string{"--slurm", "--slurm-poll", "200ms", "--partition", "test", "--account", "lab", "--sbatch=--exclusive", "-t", "40m", "--seeds", "2", l.models}

	ctx, interrupt := context.WithCancel(t.Context())
	failed := make(chan error)
	go func() { failed <- Bench(ctx, l.args(args...), io.Discard, io.Discard) }()
	l.awaitStarts(1)
	interrupt()
	require.ErrorContains(t, <-failed, "interrupted")

	slurm("scancel", running())
	l.awaitStarts(2)
	requeued := running()
	slurm("scontrol", "requeue", requeued)
	l.awaitStarts(3)
	slurm("scontrol", "update", "JobId="+requeued, "StartTime=now") // or it would wait two minutes
	logs, _ := fs.Glob(os.DirFS(l.out+".slurm-tasks"), "*/0.log")
	assert.Len(t, logs, 1, "the log is where its pattern meant")
	l.write("models/open", "")

	out := l.mustBench(args...)
	assert.Equal(t, 1, strings.Count(out, "Submitted"), out)
	assert.Contains(t, out, "Submitted 3 runs", "the cancelled one, and two beyond the array limit")
	assert.Equal(t, slices.Repeat([]results.Status{results.Optimal}, 6), l.statuses())
	assert.Len(t, l.starts(), 8)
}
