//go:build !linux && !darwin

package process

import (
	"os"
	"syscall"
)

func attributes() *syscall.SysProcAttr { return nil }

func kill(p *os.Process) error { return p.Kill() }

func livePeakMiB(int) float64 { return 0 }

func reportedPeakMiB(*os.ProcessState) float64 { return 0 }
