//go:build !unix

package results

import "os"

func tryLock(*os.File) bool { return true }
