package minizinc

import (
	"os"
	"os/exec"
	"syscall"
)

// detach keeps the console's Ctrl-C from a child, which has the last solution yet to print.
func detach(c *exec.Cmd) {
	c.SysProcAttr = &syscall.SysProcAttr{CreationFlags: syscall.CREATE_NEW_PROCESS_GROUP}
}

func lostReader(*os.ProcessState) bool { return false }
