package outfile

import (
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"sync"

	"example.com/portfolio/internal/textfile"
)

// CheckResults returns an error if path is a file of results, or a folder with one
// below it. It is for commands that replace models or folders of their own.
func CheckResults(path string) error {
	return filepath.WalkDir(path, func(path string, _ fs.DirEntry, _ error) error {
		if holdsResults(path) {
			return refusal(path, "holds the results of a campaign")
		}
		return nil
	})
}

// runLine matches a run of any version, even one that is cut short, or whose keys
// another tool has sorted. FlatZinc's JSON has a version too, but as a string.
var runLine = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?m)^[ \t\x00]*\{(.*,)?\s*"version"\s*:\s*\d`)
})

// sniffSize covers a first run with very many solutions.
const sniffSize = 1 << 20

func holdsResults(path string) bool {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return false
	}
	if info.Size() == 0 { // a campaign may be in its first run
		return filepath.Ext(path) == ".jsonl"
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	text, err := textfile.NewReader(file, math.MaxInt64)
	if err != nil {
		return false
	}
	start, _ := io.ReadAll(io.LimitReader(text, sniffSize)) // what precedes damage still tells
	return runLine().Match(start)
}
