package campaign

import (
	"context"
	"fmt"
	"os"
	"runtime"
	"strings"
	"sync"
	"time"

	"example.com/portfolio/benchmarks/internal/process"
	"example.com/portfolio/benchmarks/internal/results"
	"example.com/portfolio/benchmarks/internal/suite"
)

// grace is how long past its time limit a solver may take before it is killed.
const grace = 3 * time.Second

// Job is one run, ready for any machine that sees the same files.
type Job struct {
	Run     results.Run // all that is known beforehand
	Command []string
	Goal    suite.Goal
	Inputs  []Stamp
	Checker *Checker // for a peer
}

// Stamp is the state of a file when its digest was taken.
type Stamp struct {
	Path     string
	Size     int64
	Modified int64 // in milliseconds
}

func stampOf(path string) (Stamp, error) {
	info, err := os.Stat(path)
	if err != nil {
		return Stamp{}, err
	}
	return Stamp{path, info.Size(), info.ModTime().UnixMilli()}, nil
}

func (j Job) timeLimit() time.Duration {
	return time.Duration(j.Run.Config.TimeLimit * float64(time.Second))
}

// Deadline is the longest that the job takes, unless it has to start again.
func (j Job) Deadline() time.Duration { return j.timeLimit() + grace + j.checkTime() }

const (
	// signalLag is how much later than the solver the harness may get a signal meant for both.
	signalLag = 250 * time.Millisecond
	// maxAttempts is how often a run may be stopped before that counts as its crash.
	maxAttempts = 3
)

// attempt is one start of a job's solver.
type attempt struct {
	results.Run
	out     *output
	stopped bool   // by a signal, for certain
	reason  string // why it ended, if the solver says so
}

// Execute runs the job here. A solver's failure is a result, and not an error. A
// run that a signal cut short is none, and is made again.
func (j Job) Execute(ctx context.Context) (*results.Run, error) {
	for n := 1; ; n++ {
		a, err := j.attempt(ctx)
		if err != nil {
			return nil, err
		}
		early := a.reason == "" && !a.Status.Finished() && a.Status != results.OutOfMemory && a.Seconds < a.Config.TimeLimit
		if early || a.stopped { // a shutdown or a pre-emption signals every process
			select {
			case <-ctx.Done():
				return nil, ctx.Err()
			case <-time.After(signalLag):
			}
		}
		// Another solver may take a signal as it does its time limit, or may give up by
		// itself. Only the latter happens twice.
		suspect := early && n == 1 && !a.Status.Faulty() && a.Seconds < 0.95*a.Config.TimeLimit
		if a.stopped && n < maxAttempts || suspect {
			continue
		}
		if a.stopped {
			a.Status, a.Error = results.Crashed, fmt.Sprintf("stopped by a signal %d times in a row", n)
		}
		if j.Checker != nil && len(a.Solutions) > 0 {
			if a.Check = j.check(ctx, a.out.transcript.solutions); ctx.Err() != nil {
				return nil, ctx.Err()
			}
		}
		return &a.Run, nil
	}
}

func (j Job) attempt(ctx context.Context) (*attempt, error) {
	a := &attempt{Run: j.Run, out: newOutput(j.Goal)}
	if j.Checker != nil {
		a.out.transcript = new(transcript)
	}
	a.Machine, a.Started = thisMachine(), a.out.start.UTC()
	outcome, err := process.Run(ctx, j.Command, process.Limits{Time: j.timeLimit() + grace, MemoryMiB: a.Config.MemoryLimitMiB}, a.out)
	if err != nil {
		return nil, err
	}
	// A binary that was rebuilt meanwhile must not give a result under the old one's key.
	for _, input := range j.Inputs {
		if now, err := stampOf(input.Path); err != nil || now != input {
			return nil, fmt.Errorf("%s changed during the campaign: run the command again", input.Path)
		}
	}
	a.out.fill(&a.Run)
	a.reason, _ = a.Stats.Text("stopReason")
	a.Seconds, a.CPUSeconds = seconds(outcome.Wall), seconds(outcome.CPU)
	a.PeakMiB = float64(int(outcome.PeakMiB*100)) / 100
	switch open := !a.Status.Finished() && !a.Status.Faulty(); {
	case outcome.Ending == process.Stopped, open && a.reason == "interrupted":
		a.stopped = true
	case outcome.Ending == process.OutOfMemory, open && (a.reason == "memory limit" || strings.Contains(outcome.Said, "does not fit the memory limit")):
		a.Status = results.OutOfMemory
	case outcome.Ending == process.Failed:
		a.Status, a.Error = results.Crashed, outcome.Detail
	case outcome.Ending == process.OutOfTime:
		a.Status, a.Error = results.Overran, fmt.Sprintf("killed %v after its time limit", grace)
	}
	return a, nil
}

var thisMachine = sync.OnceValue(func() results.Machine {
	host, _ := os.Hostname()
	info, _ := os.ReadFile("/proc/cpuinfo")
	_, rest, _ := strings.Cut(string(info), "model name")
	cpu, _, _ := strings.Cut(rest, "\n")
	return results.Machine{Host: host, Platform: runtime.GOOS + "/" + runtime.GOARCH, CPU: strings.Trim(cpu, "\t :"), Cores: runtime.NumCPU()}
})
