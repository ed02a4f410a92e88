// Package suite finds instances in files, folders and suite tables, and flattens them.
package suite

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"example.com/portfolio/benchmarks/internal/digest"
	"example.com/portfolio/benchmarks/internal/results"
	"example.com/portfolio/internal/textfile"
)

// Instance is a FlatZinc file, or a MiniZinc model with its data.
type Instance struct {
	results.Instance
	Files  []string // the model first
	source string   // the digest of the files, and of those that they include

	// The state of the model's file just before that digest was taken.
	Size     int64
	Modified time.Time
}

// IsFlat reports whether the instance is FlatZinc already.
func (i Instance) IsFlat() bool { return kindOf(i.Files[0]) == flatFile }

// Sources returns the instance's files, and those that its model includes.
func (i Instance) Sources() []string {
	sources := slices.Clone(i.Files)
	if i.IsFlat() {
		return sources
	}
	for n := 0; n < len(sources); n++ {
		if kindOf(sources[n]) == dataFile {
			continue
		}
		parts, _ := includes(sources[n]) // Find has read them all
		for _, part := range parts {
			if !slices.Contains(sources, part) {
				sources = append(sources, part)
			}
		}
	}
	return sources
}

type fileKind uint8

const (
	otherFile fileKind = iota
	flatFile
	modelFile
	dataFile
	tableFile
)

// split returns a file's name without its folder and endings, and its kind.
func split(path string) (string, fileKind) {
	base := filepath.Base(path)
	for _, e := range []struct {
		ending string
		kind   fileKind
	}{
		{".fzn", flatFile}, {".fzn.gz", flatFile}, {".fzn.json", flatFile}, {".fzn.json.gz", flatFile},
		{".mzn", modelFile}, {".dzn", dataFile}, {".json", dataFile},
		{".tsv", tableFile}, {".csv", tableFile}, {".txt", tableFile}, {".tsv.gz", tableFile}, {".csv.gz", tableFile},
	} {
		if cut := len(base) - len(e.ending); cut > 0 && strings.EqualFold(base[cut:], e.ending) {
			return base[:cut], e.kind
		}
	}
	return base, otherFile
}

func kindOf(path string) fileKind { _, kind := split(path); return kind }
func stem(path string) string     { name, _ := split(path); return name }

// Find returns the instances that the arguments name, and whose names match.
// Data files belong to the model that was named last. Notes on folders go to log.
func Find(args []string, match *regexp.Regexp, log io.Writer) ([]Instance, error) {
	if len(args) == 0 {
		return nil, errors.New("name the instances: FlatZinc files, folders, a model with its data files, or a suite table")
	}
	var found []Instance
	for len(args) > 0 {
		n := 1
		for kindOf(args[0]) == modelFile && n < len(args) && kindOf(args[n]) == dataFile {
			n++
		}
		some, err := expand(args[0], args[1:n], log)
		if err != nil {
			return nil, err
		}
		found, args = append(found, some...), args[n:]
	}
	found = slices.DeleteFunc(found, func(i Instance) bool { return !match.MatchString(i.Name) })
	if len(found) == 0 {
		return nil, fmt.Errorf("no instance's name matches %q", match)
	}
	return identify(found)
}

func expand(path string, data []string, log io.Writer) ([]Instance, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if info.IsDir() {
		return inFolder(path, log)
	}
	switch kindOf(path) {
	case flatFile:
		return []Instance{flatInstance(folderName(filepath.Dir(path)), path)}, nil
	case modelFile:
		return withData(stem(path), path, data), nil
	case tableFile:
		return readTable(path)
	case dataFile:
		return nil, fmt.Errorf("%s: name the model before its data files", path)
	}
	return nil, fmt.Errorf("%s: not a folder, FlatZinc (.fzn), a model (.mzn) or a suite table (.tsv, .csv)", path)
}

func folderName(dir string) string {
	if absolute, err := filepath.Abs(dir); err == nil {
		dir = absolute
	}
	return filepath.Base(dir)
}

func flatInstance(problem, path string) Instance {
	return Instance{Instance: results.Instance{Name: problem + "/" + stem(path), Problem: problem}, Files: []string{path}}
}

func withData(problem, model string, data []string) []Instance {
	if len(data) == 0 {
		return []Instance{{Instance: results.Instance{Name: problem, Problem: problem}, Files: []string{model}}}
	}
	namesakes := map[string]int{}
	for _, path := range data {
		namesakes[stem(path)]++
	}
	var instances []Instance
	for _, path := range data {
		name := problem + "/" + stem(path)
		if below, err := filepath.Rel(filepath.Dir(model), filepath.Dir(path)); err == nil && (filepath.IsLocal(below) || namesakes[stem(path)] > 1) {
			name = filepath.ToSlash(filepath.Join(problem, strings.ReplaceAll(below, ".."+string(filepath.Separator), ""), stem(path)))
		}
		instances = append(instances, Instance{Instance: results.Instance{Name: name, Problem: problem}, Files: []string{model, path}})
	}
	return instances
}

// mainModels drops the models that others include.
func mainModels(models []string) ([]string, error) {
	included := map[string]bool{}
	for _, model := range models {
		parts, err := includes(model)
		if err != nil {
			return nil, err
		}
		for _, part := range parts {
			included[part] = included[part] || part != model
		}
	}
	return slices.DeleteFunc(models, func(model string) bool { return included[model] }), nil
}

const maxModelSize = 1 << 30

// includes returns the files beside a model that it includes.
func includes(model string) ([]string, error) {
	text, err := textfile.ReadFile(model, maxModelSize)
	if err != nil {
		return nil, err
	}
	var paths []string
	for _, path := range captures(includeItem(), text) {
		if !filepath.IsAbs(path) {
			path = filepath.Join(filepath.Dir(model), path)
		}
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
			paths = append(paths, path)
		}
	}
	return paths, nil
}

// includeItem also matches comments, with an empty path, so that what they hold is passed over.
var includeItem = lazyPattern(`%.*|\binclude\s*"([^"]+)"`)

// captures returns what the pattern's one group holds, in the matches where it is not empty.
func captures(pattern *regexp.Regexp, text []byte) (found []string) {
	for _, match := range pattern.FindAllSubmatch(text, -1) {
		if len(match[1]) > 0 {
			found = append(found, string(match[1]))
		}
	}
	return found
}

// identify gives each instance its digest, and drops those that were named twice.
func identify(found []Instance) ([]Instance, error) {
	var instances []Instance
	seen := map[string]Instance{}
	for _, instance := range found {
		info, err := os.Stat(instance.Files[0])
		if err != nil {
			return nil, err
		}
		instance.Size, instance.Modified = info.Size(), info.ModTime()
		if instance.source, err = sourceDigest(instance.Files); err != nil {
			return nil, err
		}
		instance.Digest = digest.Of(instance.source, string(instance.Known), instance.Best.String())
		if earlier, twice := seen[instance.Name]; !twice {
			seen[instance.Name], instances = instance, append(instances, instance)
		} else if earlier.Digest != instance.Digest {
			return nil, fmt.Errorf("two different instances are named %q (%s, and %s): give a folder above both, or name them apart in a suite table",
				instance.Name, strings.Join(earlier.Files, " "), strings.Join(instance.Files, " "))
		}
	}
	return instances, nil
}

func sourceDigest(files []string) (string, error) {
	files = slices.Clone(files)
	var parts []string
	for i := 0; i < len(files); i++ {
		content, err := digest.File(files[i])
		if err != nil {
			return "", err
		}
		parts = append(parts, content)
		if kindOf(files[i]) != modelFile {
			continue
		}
		included, err := includes(files[i])
		if err != nil {
			return "", err
		}
		for _, path := range included {
			if !slices.Contains(files, path) {
				files = append(files, path)
			}
		}
	}
	return digest.Of(parts...), nil
}
