package process

import (
	"bytes"
	"fmt"
	"os"
	"strconv"
	"syscall"
)

// attributes put the child in its own group, out of reach of the terminal's
// Ctrl-C, which would make it end early as if by its time limit.
func attributes() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL}
}

func kill(p *os.Process) error { return syscall.Kill(-p.Pid, syscall.SIGKILL) }

// livePeakMiB sums the peaks of a running process and its descendants, as a
// solver may sit behind a script.
func livePeakMiB(pid int) float64 {
	peak := ownPeakMiB(pid)
	children, _ := os.ReadFile(fmt.Sprintf("/proc/%d/task/%[1]d/children", pid))
	for word := range bytes.FieldsSeq(children) {
		if child, err := strconv.Atoi(string(word)); err == nil {
			peak += livePeakMiB(child)
		}
	}
	return peak
}

func ownPeakMiB(pid int) float64 {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	_, rest, _ := bytes.Cut(status, []byte("VmHWM:"))
	number, _, _ := bytes.Cut(rest, []byte("kB"))
	kib, _ := strconv.Atoi(string(bytes.TrimSpace(number)))
	return float64(kib) / 1024
}

// reportedPeakMiB is exact, but Linux starts a child's count at its parent's
// peak. Up to there it says nothing about the child, and the samples must do.
func reportedPeakMiB(state *os.ProcessState) float64 {
	const slack = 1 // the kernel's two counts are not read at the same precision
	if peak := float64(state.SysUsage().(*syscall.Rusage).Maxrss) / 1024; peak > ownPeakMiB(os.Getpid())+slack {
		return peak
	}
	return 0
}
