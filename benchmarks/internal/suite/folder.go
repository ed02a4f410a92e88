package suite

import (
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"example.com/portfolio/internal/textfile"
)

// folder pairs the models below a root with their data files.
type folder struct {
	root    string
	files   map[fileKind][]string
	models  []string
	words   map[string]map[string]bool // of each model, once read
	remarks map[string][]string        // the files of which each is made
}

// inFolder takes each FlatZinc file below root, and each model with its data
// files. It names to log the files that it leaves out, or cannot place for certain.
func inFolder(root string, log io.Writer) ([]Instance, error) {
	f := folder{root: filepath.Clean(root), files: map[fileKind][]string{}, words: map[string]map[string]bool{}, remarks: map[string][]string{}}
	err := f.list()
	if err == nil {
		f.models, err = mainModels(f.files[modelFile])
	}
	if err != nil {
		return nil, err
	}
	if len(f.models)+len(f.files[flatFile]) == 0 {
		return nil, fmt.Errorf("%s holds no .fzn or .mzn file", root)
	}
	var instances []Instance
	for _, path := range f.files[flatFile] {
		instances = append(instances, flatInstance(f.problemOf(path), path))
	}
	dataOf, err := f.pair()
	if err != nil {
		return nil, err
	}
	for _, model := range f.models {
		problem := f.problemOf(model)
		if len(f.modelsIn(filepath.Dir(model))) > 1 {
			problem += "/" + stem(model)
		}
		instances = append(instances, withData(problem, model, dataOf[model])...)
	}
	for _, remark := range slices.Sorted(maps.Keys(f.remarks)) {
		fmt.Fprintf(log, "Note: %s: %q\n", remark, f.remarks[remark])
	}
	return instances, nil
}

func (f *folder) remark(path, text string) { f.remarks[text] = append(f.remarks[text], path) }

// list sorts the files by kind. Hidden ones are left out.
func (f *folder) list() error {
	return fs.WalkDir(os.DirFS(f.root), ".", func(name string, entry fs.DirEntry, err error) error {
		switch path := filepath.Join(f.root, name); {
		case err != nil:
			return fmt.Errorf("%s: %w", f.root, err)
		case name != "." && strings.HasPrefix(entry.Name(), "."):
			if entry.IsDir() {
				return fs.SkipDir
			}
		case entry.IsDir():
		case entry.Type() == fs.ModeSymlink && isFolder(path):
			f.remark(path, "left out, as links to folders are not followed")
		case strings.HasSuffix(name, ".mzc.mzn"):
			f.remark(path, "left out, as a solution checker is no model")
		default:
			f.files[kindOf(name)] = append(f.files[kindOf(name)], path)
		}
		return nil
	})
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

func (f *folder) problemOf(path string) string {
	if below, _ := filepath.Rel(f.root, filepath.Dir(path)); below != "." {
		return filepath.ToSlash(below)
	}
	return folderName(f.root)
}

func those(models []string, wanted func(model string) bool) []string {
	return slices.DeleteFunc(slices.Clone(models), func(model string) bool { return !wanted(model) })
}

func (f *folder) modelsIn(dir string) []string {
	return those(f.models, func(model string) bool { return filepath.Dir(model) == dir })
}

// foldersBetween returns the names of the folders from dir down to a file, in
// lower case, and whether the file is below dir.
func foldersBetween(dir, path string) ([]string, bool) {
	below, err := filepath.Rel(dir, filepath.Dir(path))
	if below == "." {
		return nil, true
	}
	return strings.Split(strings.ToLower(below), string(filepath.Separator)), err == nil && filepath.IsLocal(below)
}

// pair returns the data files of each model.
func (f *folder) pair() (map[string][]string, error) {
	candidates, named := map[string][]string{}, map[string]bool{}
	for _, data := range f.files[dataFile] {
		models, err := f.modelsFor(data)
		if err != nil {
			return nil, err
		}
		candidates[data], named[namesake(data, models)] = models, true
	}
	dataOf := map[string][]string{}
	for _, data := range f.files[dataFile] {
		models := candidates[data]
		// Variants such as tsp.mzn and tsp_mtz.mzn share the data that is named after the first.
		if model := namesake(data, models); model != "" && !slices.ContainsFunc(models, func(m string) bool { return !named[m] }) {
			models = []string{model}
		}
		if len(models) == 0 {
			f.remark(data, "left out, as data that fits no model")
		} else if len(models) > 1 {
			f.remark(data, fmt.Sprintf("ambiguous, and so run with each of %q", models))
		}
		for _, model := range models {
			dataOf[model] = append(dataOf[model], data)
		}
	}
	return dataOf, nil
}

// modelsFor returns the nearest models that a data file's folder is named after; or
// else the nearest above it, or failing those beside it, that have its parameters.
func (f *folder) modelsFor(data string) ([]string, error) {
	var near, above []string
	for dir := filepath.Dir(data); len(above) == 0; dir = filepath.Dir(dir) {
		if len(near) == 0 {
			near = those(f.models, func(model string) bool { _, below := foldersBetween(dir, model); return below })
			if named := namedByFolder(dir, data, near); len(named) > 0 {
				above = named
				break
			}
		}
		if above = f.modelsIn(dir); dir == f.root {
			break
		}
	}
	isJSON := strings.EqualFold(filepath.Ext(data), ".json")
	switch {
	case len(above) == 0:
		return f.fitting(data, near, isJSON)
	case len(above) == 1 && !isJSON:
		return above, nil
	}
	fitting, err := f.fitting(data, above, isJSON)
	if len(fitting) == 0 && !isJSON {
		return above, err // MiniZinc will say what is wrong
	}
	return fitting, err
}

// namedByFolder returns the models whose name, or else whose folder's, is that of a folder of the data.
func namedByFolder(dir, data string, models []string) []string {
	folders, _ := foldersBetween(dir, data)
	if named := those(models, func(model string) bool { return slices.Contains(folders, strings.ToLower(stem(model))) }); len(named) > 0 {
		return named
	}
	return those(models, func(model string) bool {
		own, _ := foldersBetween(dir, model)
		return len(own) > 0 && slices.Contains(folders, own[len(own)-1])
	})
}

// namesake returns the model with the longest name that begins the data file's, as tsp does tsp_12, or "".
func namesake(data string, models []string) (longest string) {
	for _, model := range models {
		rest, begins := strings.CutPrefix(strings.ToLower(stem(data)), strings.ToLower(stem(model)))
		if begins && strings.IndexFunc(rest, unicode.IsLetter) != 0 && (longest == "" || len(stem(model)) > len(stem(longest))) {
			longest = model
		}
	}
	return longest
}

var (
	word       = lazyPattern(`%.*|(\w+)`)
	assignment = lazyPattern(`%.*|/\*(?s:.*?)\*/|"(?:[^"\\\n]|\\.)*"|(\w+)\s*=`)
	jsonKey    = lazyPattern(`"(\w+)"\s*:`)
)

// headSize is how much of a data file is searched for the names that it assigns.
const headSize = 16 << 10

// fitting returns the models that mention every name that the data assigns. For
// JSON one will do, as MiniZinc passes over the keys that it does not know.
func (f *folder) fitting(data string, models []string, isJSON bool) ([]string, error) {
	file, err := os.Open(data)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	head, err := io.ReadAll(io.LimitReader(file, headSize))
	if err != nil {
		return nil, err
	}
	pattern := assignment
	if isJSON {
		pattern = jsonKey
	}
	names := captures(pattern(), head)
	var fitting []string
	for _, model := range models {
		words, err := f.wordsOf(model)
		if err != nil {
			return nil, err
		}
		if known := len(those(names, func(name string) bool { return words[name] })); known == len(names) || isJSON && known > 0 {
			fitting = append(fitting, model)
		}
	}
	return fitting, nil
}

func (f *folder) wordsOf(model string) (map[string]bool, error) {
	if f.words[model] != nil {
		return f.words[model], nil
	}
	f.words[model] = map[string]bool{}
	for _, source := range (Instance{Files: []string{model}}).Sources() {
		text, err := textfile.ReadFile(source, maxModelSize)
		if err != nil {
			return nil, err
		}
		for _, name := range captures(word(), text) {
			f.words[model][name] = true
		}
	}
	return f.words[model], nil
}
