//go:build unix

package results

import (
	"errors"
	"os"
	"syscall"
)

// tryLock reports false only if another process holds the file: some cluster
// file systems have no locks, and must still be usable.
func tryLock(file *os.File) bool {
	return !errors.Is(syscall.Flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB), syscall.EWOULDBLOCK)
}
