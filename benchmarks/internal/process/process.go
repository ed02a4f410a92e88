// Package process runs one program under limits on time and memory, and measures it.
package process

import (
	"context"
	"errors"
	"io"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"syscall"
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
	Stopped // by somebody else's request, such as SIGTERM
)

// Outcome is what was measured.
type Outcome struct {
	Ending    Ending
	Detail    string // for Failed and Stopped: the exit status, and Said
	Said      string // the start and the end of the standard error
	Wall, CPU time.Duration
	PeakMiB   float64 // 0 where the system does not tell
}

const (
	// Memory is sampled often at first, for short runs, and then at the slowest pace.
	fastestPoll, slowestPoll = time.Millisecond, 50 * time.Millisecond
	// orphanWait is how long a process's children may hold its output open after it.
	orphanWait         = time.Second
	headSize, tailSize = 1500, 600
)

// Run runs a command to its end, sending its standard output to stdout. The
// error is that of starting it, or the context's: a cancelled run is no result.
func Run(ctx context.Context, command []string, limits Limits, stdout io.Writer) (Outcome, error) {
	// A child is killed with its parent thread, which must therefore outlive it.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()

	var stderr excerpt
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
	outcome.PeakMiB, outcome.Said = max(outcome.PeakMiB, reportedPeakMiB(state)), stderr.String()
	switch {
	case limits.MemoryMiB > 0 && outcome.PeakMiB > float64(limits.MemoryMiB):
		outcome.Ending = OutOfMemory
	case state.Success():
		outcome.Ending = Exited
	case outcome.Ending == Exited:
		outcome.Ending, outcome.Detail = Failed, state.String()
		if outcome.Said != "" {
			outcome.Detail += ": " + outcome.Said
		}
		if wasStopped(state.Sys().(syscall.WaitStatus)) {
			outcome.Ending = Stopped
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

// wasStopped also knows the code by which a shell passes its command's signal on.
func wasStopped(status syscall.WaitStatus) bool {
	signal := syscall.Signal(status.ExitStatus() - 128)
	if status.Signaled() {
		signal = status.Signal()
	}
	return slices.Contains([]syscall.Signal{syscall.SIGHUP, syscall.SIGINT, syscall.SIGTERM}, signal)
}

// excerpt keeps the start of what is written to it, where a crash says its cause,
// and the end, where an error follows warnings.
type excerpt struct {
	head, tail []byte
	gap        string
}

func (e *excerpt) Write(p []byte) (int, error) {
	n := min(len(p), headSize-len(e.head))
	e.head, e.tail = append(e.head, p[:n]...), append(e.tail, p[n:]...)
	if len(e.tail) > tailSize {
		e.tail, e.gap = e.tail[len(e.tail)-tailSize:], "\n…\n"
	}
	return len(p), nil
}

func (e *excerpt) String() string { return strings.TrimSpace(string(e.head) + e.gap + string(e.tail)) }
