package fzn

import (
	"bytes"
	"cmp"
	"embed"
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"example.com/portfolio/internal/options"
	"example.com/portfolio/internal/outfile"
)

//go:embed mznlib/*.mzn
var library embed.FS

const (
	configurationFile = "portfolio.msc"
	libraryDir        = "portfolio-mznlib"
)

// InstallOptions describes the solver to MiniZinc.
type InstallOptions struct {
	// Executable is the program that MiniZinc runs: by default, the running one.
	Executable string
	// Version is what "minizinc --solvers" shows.
	Version string
}

// defaultDir returns the user's own directory of MiniZinc solvers.
func defaultDir() (string, error) {
	if runtime.GOOS == "windows" {
		appData, err := os.UserConfigDir()
		return filepath.Join(appData, "MiniZinc", "solvers"), err
	}
	home, err := os.UserHomeDir()
	return filepath.Join(home, ".minizinc", "solvers"), err
}

// Install writes the solver configuration portfolio.msc and the library of
// predicates into dir, in place of any that it wrote before, and returns the path
// of the configuration. An empty dir is the user's own directory of solvers.
func Install(dir string, opts InstallOptions) (mscPath string, err error) {
	if dir == "" {
		if dir, err = defaultDir(); err != nil {
			return "", err
		}
	}
	executable, err := locate(opts.Executable)
	if err != nil {
		return "", fmt.Errorf("cannot locate the solver's executable: %w", err)
	}
	configuration, err := solverConfiguration(executable, cmp.Or(opts.Version, "0.0.0"))
	mscPath, libraryPath := filepath.Join(dir, configurationFile), filepath.Join(dir, libraryDir)
	if err = cmp.Or(err, outfile.CheckResults(mscPath), outfile.CheckResults(libraryPath)); err == nil {
		err = writeLibrary(libraryPath)
	}
	if err == nil {
		err = os.WriteFile(mscPath, configuration, 0o644)
	}
	if err != nil {
		return "", fmt.Errorf("cannot install into %s: %w", dir, err)
	}
	return mscPath, nil
}

// locate makes a path absolute, since MiniZinc starts relative ones at the
// configuration. It leaves a bare command to be found in PATH.
func locate(executable string) (string, error) {
	switch executable {
	case "":
		return os.Executable()
	case filepath.Base(executable):
		return executable, nil
	}
	return filepath.Abs(executable)
}

// writeLibrary starts afresh, since a file left by another version would still
// override MiniZinc's own.
func writeLibrary(dir string) error {
	files, err := fs.Sub(library, "mznlib")
	if err != nil {
		return err
	}
	if err := os.RemoveAll(dir); err != nil {
		return err
	}
	return os.CopyFS(dir, files)
}

// extraFlag is a name, a line of help, a type and a default.
type extraFlag [4]string

func solverConfiguration(executable, version string) ([]byte, error) {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false) // MiniZinc 2.6 does not read \u escapes
	encoder.SetIndent("", "  ")
	err := encoder.Encode(struct {
		ID          string      `json:"id"`
		Name        string      `json:"name"`
		Description string      `json:"description"`
		Version     string      `json:"version"`
		Executable  string      `json:"executable"`
		Library     string      `json:"mznlib"`
		Tags        []string    `json:"tags"`
		StdFlags    []string    `json:"stdFlags"`
		ExtraFlags  []extraFlag `json:"extraFlags"`
	}{
		ID:          "com.example.portfolio",
		Name:        "portfolio",
		Description: "A parallel solver that learns clauses and linear constraints",
		Version:     version,
		Executable:  executable,
		Library:     libraryDir,
		Tags:        []string{"cp", "lcg", "int", "float"},
		StdFlags:    []string{"-a", "-n", "-i", "-f", "-s", "-v", "-p", "-r", "-t"},
		ExtraFlags:  extraFlags(),
	})
	return text.Bytes(), err
}

// runFlags are the command's flags that are neither standard nor engine options.
var runFlags = []extraFlag{
	{"--strategies", "the workers, such as lcg,llg", "string", ""},
	{"--config", "read the workers and options from a TOML file", "string", ""},
	{"--share", "what workers trade: a list of clauses, rows and bounds, or none", "string", "clauses,rows,bounds"},
	{"--deterministic", "give the same solutions and counts on any machine", "bool", "false"},
	{"--gap", "stop at a relative gap such as 0.01 or 1%", "string", "0"},
	{"--float-tolerance", "the relative error allowed in floats", "string", "1e-6"},
	{"--work-limit", "stop after this many ticks of work on each thread", "string", "0"},
	{"--memory-limit", "stay within a size such as 512M or 4G", "string", "0"},
	{"--stats-interval", "print statistics at this interval in milliseconds", "int", "0"},
}

func extraFlags() []extraFlag {
	flags := slices.Clone(runFlags)
	for _, o := range options.Table() {
		flag := extraFlag{"--" + o.Name, o.Help, "", o.Default}
		switch o.Type {
		case options.Bool:
			flag[2] = "bool:true:false"
		case options.Int:
			flag[2] = fmt.Sprintf("int:%d:%d", o.Min, o.Max)
		case options.Choice:
			flag[2] = "opt:" + strings.Join(o.Choices, ":")
		}
		flags = append(flags, flag)
	}
	return flags
}
