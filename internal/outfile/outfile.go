// Package outfile keeps a command's output from replacing what a user cannot
// make again: the command's inputs, a model, or a campaign's results.
//
// Comparing with the inputs is not enough. In "--html *.jsonl" the shell hands the
// first file to the flag, so the command never sees it as an input.
package outfile

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"sync"
)

// Guard holds the paths that a command reads or appends to. They need not exist yet.
type Guard []string

var modelName = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)\.(mzn|dzn|fzn|fzn\.json)(\.gz)?$`)
})

// Check returns an error unless the file at path may be replaced.
func (g Guard) Check(path string) error {
	info, err := os.Stat(path)
	exists := err == nil
	if path == "" || exists && !info.Mode().IsRegular() { // a device or a pipe stores nothing
		return nil
	}
	if err := CheckResults(path); err != nil {
		return err
	}
	if err := g.CheckAppend(path); err != nil {
		return err
	}
	if exists && (modelName().MatchString(path) || modelName().MatchString(resolve(path))) {
		return refusal(path, "is a model or its data")
	}
	return nil
}

// CheckAppend is Check for a results file, which is added to and not replaced.
func (g Guard) CheckAppend(path string) error {
	for _, input := range g {
		if input != "" && same(path, input) {
			return refusal(path, "is a file that this command reads")
		}
	}
	return nil
}

// WriteFile creates or replaces a file that passes Check, with its folders.
func (g Guard) WriteFile(path string, content []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	if err := g.Check(path); err != nil {
		return err
	}
	return os.WriteFile(path, content, 0o666)
}

func refusal(path, cause string) error {
	return fmt.Errorf("%s %s: write to another file", path, cause)
}

// same reports whether two paths name one file, which need not exist yet.
func same(a, b string) bool {
	first, firstErr := os.Stat(a)
	second, secondErr := os.Stat(b)
	if firstErr == nil && secondErr == nil {
		return os.SameFile(first, second)
	}
	return resolve(a) == resolve(b)
}

// maxLinks ends a circle of symbolic links.
const maxLinks = 40

// resolve returns the absolute path at which writing would create the file.
func resolve(path string) string {
	if dir, err := os.Getwd(); err == nil && !filepath.IsAbs(path) {
		path = dir + string(filepath.Separator) + path // Join would cancel ".." against a link
	}
	links := 0
	var follow func(path string) string
	follow = func(path string) string {
		dir, name := filepath.Split(path)
		if len(dir) > len(filepath.VolumeName(dir))+1 {
			dir = follow(dir[:len(dir)-1])
		}
		path = filepath.Join(dir, name)
		target, err := os.Readlink(path)
		if err != nil || links == maxLinks {
			return path
		}
		if links++; !filepath.IsAbs(target) {
			target = dir + string(filepath.Separator) + target
		}
		return follow(target)
	}
	return follow(path)
}
