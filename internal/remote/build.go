package remote

import (
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"reflect"
	"runtime/debug"
	"strings"
	"sync"
)

var build struct {
	sync.Once
	name string
}

// Build names the solver's code: by the version of its module, so that other programs and
// other processors can take part, or else, if that was edited or is unknown, by the running file.
func Build() string {
	build.Do(func() {
		info, _ := debug.ReadBuildInfo()
		if build.name = moduleVersion(info); build.name == "" {
			build.name = executableDigest()
		}
	})
	return build.name
}

func moduleVersion(info *debug.BuildInfo) string {
	if info == nil {
		return ""
	}
	path := strings.TrimSuffix(reflect.TypeFor[ID]().PkgPath(), "/internal/remote")
	for _, m := range append([]*debug.Module{&info.Main}, info.Deps...) {
		if m.Path == path && m.Replace == nil && strings.HasPrefix(m.Version, "v") && !strings.HasSuffix(m.Version, "+dirty") {
			return m.Version
		}
	}
	return ""
}

// executableDigest returns a name that no other process has, if it cannot read the file.
func executableDigest() string {
	hash := sha256.New()
	path, err := os.Executable()
	if err == nil {
		var file *os.File
		if file, err = os.Open(path); err == nil {
			defer file.Close()
			_, err = io.Copy(hash, file)
		}
	}
	if err != nil {
		return fmt.Sprintf("unknown %x (%v)", uint64(newID()), err)
	}
	return fmt.Sprintf("file %.6x", hash.Sum(nil))
}

// Machine names this process for the logs of others.
func Machine() string {
	host, _ := os.Hostname()
	return fmt.Sprintf("%s:%d", host, os.Getpid())
}
