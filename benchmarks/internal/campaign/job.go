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

// Deadline is the longest that the job can take.
func (j Job) Deadline() time.Duration {
	return time.Duration(j.Run.Config.TimeLimit*float64(time.Second)) + grace
}

// Execute runs the job here. A solver's failure is a result, and not an error.
func (j Job) Execute(ctx context.Context) (*results.Run, error) {
	run, out := j.Run, newOutput(j.Goal)
	run.Machine, run.Started = thisMachine(), out.start.UTC()
	outcome, err := process.Run(ctx, j.Command, process.Limits{Time: j.Deadline(), MemoryMiB: run.Config.MemoryLimitMiB}, out)
	if err != nil {
		return nil, err
	}
	// A binary that was rebuilt meanwhile must not give a result under the old one's key.
	for _, input := range j.Inputs {
		if now, err := stampOf(input.Path); err != nil || now != input {
			return nil, fmt.Errorf("%s changed during the campaign: run the command again", input.Path)
		}
	}
	out.fill(&run)
	run.Seconds, run.CPUSeconds = seconds(outcome.Wall), seconds(outcome.CPU)
	run.PeakMiB = float64(int(outcome.PeakMiB*100)) / 100
	switch outcome.Ending {
	case process.Failed:
		run.Status, run.Error = results.Crashed, outcome.Detail
	case process.OutOfTime:
		run.Status, run.Error = results.Overran, fmt.Sprintf("killed %v after its time limit", grace)
	case process.OutOfMemory:
		run.Status = results.OutOfMemory
	}
	return &run, nil
}

var thisMachine = sync.OnceValue(func() results.Machine {
	host, _ := os.Hostname()
	info, _ := os.ReadFile("/proc/cpuinfo")
	_, rest, _ := strings.Cut(string(info), "model name")
	cpu, _, _ := strings.Cut(rest, "\n")
	return results.Machine{Host: host, Platform: runtime.GOOS + "/" + runtime.GOARCH, CPU: strings.Trim(cpu, "\t :"), Cores: runtime.NumCPU()}
})
