// Package process runs one program under limits on time and memory, and measures it.
package process

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os/exec"
	"runtime"
	"time"
)

// Limits are the points at which the process is killed. A zero MemoryMiB is no limit.
type Limits struct {
	Time      time.Duration
	MemoryMiB int
}

// Ending is why a process ended.
type Ending uint8

// The endings.
const (
	Exited Ending = iota // by itself, with code 0
	Failed               // with another code, or by a signal that was not ours
	OutOfTime
	OutOfMemory
)

// Outcome is what was measured.
type Outcome struct {
	Ending    Ending
	Detail    string // for Failed: the exit status and the start of the standard error
	Wall, CPU time.Duration
	PeakMiB   float64 // 0 where the system does not tell
}

const (
	// Memory is sampled often at first, for short runs, and then at the slowest pace.
	fastestPoll, slowestPoll = time.Millisecond, 50 * time.Millisecond
	// orphanWait is how long a process's children may hold its output open after it.
	orphanWait = time.Second
	stderrSize = 1500
)

// Run runs a command to its end, sending its standard output to stdout. The
// error is that of starting it, or the context's: a cancelled run is no result.
func Run(ctx context.Context, command []string, limits Limits, stdout io.Writer) (Outcome, error) {
	// A child is killed with its parent thread, which must therefore outlive it.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()

	var stderr head
	cmd := exec.CommandContext(ctx, command[0], command[1:]...)
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = stdout, &stderr, orphanWait
	cmd.SysProcAttr = attributes()
	cmd.Cancel = func() error { return kill(cmd.Process) }
	start := time.Now()
	if err := cmd.Start(); err != nil {
		return Outcome{}, err
	}
	done, watched := make(chan struct{}), make(chan Outcome)
	go func() { watched <- watch(cmd, start, limits, done) }()
	err := cmd.Wait()
	wall := time.Since(start)
	close(done)
	outcome := <-watched
	if errors.Is(err, exec.ErrWaitDelay) {
		_ = kill(cmd.Process) // the orphans would take cores from the next run
		wall -= orphanWait
	}
	if ctx.Err() != nil {
		return Outcome{}, ctx.Err()
	}
	state := cmd.ProcessState
	if state == nil {
		return Outcome{}, err
	}
	outcome.Wall, outcome.CPU = wall, state.UserTime()+state.SystemTime()
	outcome.PeakMiB = max(outcome.PeakMiB, reportedPeakMiB(state))
	switch {
	case limits.MemoryMiB > 0 && outcome.PeakMiB > float64(limits.MemoryMiB):
		outcome.Ending = OutOfMemory
	case state.Success():
		outcome.Ending = Exited
	case outcome.Ending == Exited:
		outcome.Ending, outcome.Detail = Failed, state.String()
		if said := bytes.TrimSpace(stderr); len(said) > 0 {
			outcome.Detail += ": " + string(said)
		}
	}
	return outcome, nil
}

// watch samples the memory of a process until done, and kills it at a limit.
func watch(cmd *exec.Cmd, start time.Time, limits Limits, done <-chan struct{}) (outcome Outcome) {
	for timer := time.NewTimer(fastestPoll); outcome.Ending == Exited; {
		select {
		case <-done:
			return outcome
		case <-timer.C:
		}
		elapsed := time.Since(start)
		outcome.PeakMiB = max(outcome.PeakMiB, livePeakMiB(cmd.Process.Pid))
		if limits.MemoryMiB > 0 && outcome.PeakMiB > float64(limits.MemoryMiB) {
			outcome.Ending = OutOfMemory
		} else if elapsed > limits.Time {
			outcome.Ending = OutOfTime
		}
		timer.Reset(min(max(elapsed/8, fastestPoll), slowestPoll))
	}
	_ = kill(cmd.Process) // it may just have ended by itself
	return outcome
}

// head keeps the start of what is written to it, where a crash says its cause.
type head []byte

func (h *head) Write(p []byte) (int, error) {
	*h = append(*h, p[:min(len(p), stderrSize-len(*h))]...)
	return len(p), nil
}
