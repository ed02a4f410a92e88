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

//go:embed mznlib
var library embed.FS

const (
	configurationFile = "portfolio.msc"
	solverID          = "com.example.portfolio"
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

// Uninstall removes from dir what [Install] wrote there, and returns the path of the
// configuration. If nothing is installed, the error is [fs.ErrNotExist].
func Uninstall(dir string) (mscPath string, err error) {
	if dir == "" {
		if dir, err = defaultDir(); err != nil {
			return "", err
		}
	}
	mscPath, libraryPath := filepath.Join(dir, configurationFile), filepath.Join(dir, libraryDir)
	text, err := os.ReadFile(mscPath)
	if err == nil && !bytes.Contains(text, []byte(solverID)) {
		err = fmt.Errorf("%s is another solver's", configurationFile)
	}
	if err = cmp.Or(err, outfile.CheckResults(libraryPath)); err == nil {
		err = os.RemoveAll(libraryPath)
	}
	if err == nil {
		err = os.Remove(mscPath)
	}
	if err != nil {
		return "", fmt.Errorf("cannot uninstall from %s: %w", dir, err)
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
		ID:          solverID,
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
	{"--cluster", "also use the machines that have joined the NATS server at this URL", "string", ""},
	{"--creds", "log in to that server with this credentials file", "string", ""},
	{"--nkey", "log in to it with the NKey seed in this file", "string", ""},
	{"--tlsca", "use TLS, and trust the authorities in this file", "string", ""},
	{"--tlscert", "use TLS, and show the certificate in this file", "string", ""},
	{"--tlskey", "the file with that certificate's key", "string", ""},
	{"--stats-interval", "print statistics at an interval such as 10s", "string", "0"},
	{"--absolute-gap", "stop once the objective is this near its bound", "string", "0"},
	{"--stall", "stop after a time such as 30s without a better solution", "string", "0"},
	{"--start", "start from the solution in this file", "string", ""},
	{"--max-changes", "change at most this many values of the start", "string", ""},
	{"--save", "write the best solution to this file, for a later --start", "string", ""},
	{"--alternatives", "print this many good solutions that are far apart", "int", "0"},
	{"--within", "let alternatives be worse than the best by a gap such as 5%", "string", "10%"},
	{"--proof", "write a certificate to this path, plus .opb and .pbp", "string", ""},
	{"--why", "if there is no solution, print constraints that conflict; best with -g --keep-paths", "bool", "false"},
	// MiniZinc passes a switch either always with a value or never. With these two as
	// switches of their own, it passes "--learn-rows" and "--learn-rows false" alike.
	{"true", "(only as the value of the switch before it)", "bool", "false"},
	{"false", "(only as the value of the switch before it)", "bool", "false"},
}

func extraFlags() []extraFlag {
	flags := slices.Clone(runFlags)
	for _, o := range options.Table() {
		flag := extraFlag{"--" + o.Name, o.Help, "", o.Default}
		switch o.Type {
		case options.Bool:
			// MiniZinc drops a false in a .mpc file, so each switch needs an opposite.
			flag[2] = "bool"
			flags = append(flags, extraFlag{"--no-" + o.Name, "turn off --" + o.Name, "bool", "false"})
		case options.Int:
			flag[2] = fmt.Sprintf("int:%d:%d", o.Min, o.Max)
		case options.Choice:
			flag[2] = "opt:" + strings.Join(o.Choices, ":")
		}
		flags = append(flags, flag)
	}
	return flags
}
