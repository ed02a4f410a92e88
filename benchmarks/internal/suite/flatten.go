package suite

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"example.com/portfolio/benchmarks/internal/digest"
	"example.com/portfolio/benchmarks/internal/process"
)

// MiniZinc is the installed compiler. The environment variable MINIZINC names another.
type MiniZinc struct {
	path    string
	version string
	cache   string
}

// FindMiniZinc returns the compiler, which keeps what it flattens in the folder cache.
func FindMiniZinc(ctx context.Context, cache string) (*MiniZinc, error) {
	path, err := exec.LookPath(cmp.Or(os.Getenv("MINIZINC"), "minizinc"))
	if err != nil {
		return nil, fmt.Errorf("models and peers need MiniZinc: install it, or set MINIZINC to its path (%w)", err)
	}
	m := &MiniZinc{path: path, cache: cache}
	version, err := m.run(ctx, "--version")
	m.version = string(version)
	return m, err
}

// Version returns the compiler's release, such as 2.6.4.
func (m *MiniZinc) Version() string {
	line, _, _ := strings.Cut(m.version, "\n")
	_, release, _ := strings.Cut(line, "version ")
	return strings.TrimSpace(cmp.Or(release, line))
}

func (m *MiniZinc) run(ctx context.Context, args ...string) ([]byte, error) {
	out, err := exec.CommandContext(ctx, m.path, args...).Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		said := bytes.TrimSpace(exit.Stderr)
		return nil, fmt.Errorf("minizinc: %w: %s", err, said[max(0, len(said)-600):])
	}
	return out, err
}

// Solver is a solver that MiniZinc knows.
type Solver struct {
	Name     string   // with its version
	Command  []string // the executable and its fixed arguments
	StdFlags []string
	Library  Library
}

// Library is a way to flatten.
type Library struct {
	args   []string
	Digest string // of the compiler's version and the library's files
	JSON   bool   // whether it is flattened to JSON
}

// AsJSON returns the library for a solver that reads only JSON.
func (l Library) AsJSON() Library {
	l = l.with("--fzn-format", "json")
	l.JSON = true
	return l
}

// WithoutSymmetryBreaking drops the constraints that a solver is free to ignore.
func (l Library) WithoutSymmetryBreaking() Library {
	return l.with("-D", "mzn_ignore_symmetry_breaking_constraints=true")
}

func (l Library) with(args ...string) Library {
	l.args, l.Digest = slices.Concat(l.args, args), digest.Of(append(args, l.Digest)...)
	return l
}

// Solver looks a solver up by its name, its id or the path of its .msc file.
func (m *MiniZinc) Solver(ctx context.Context, id string) (Solver, error) {
	text, err := m.run(ctx, "--solver-json", id)
	if err != nil {
		return Solver{}, fmt.Errorf("solver %q (\"minizinc --solvers\" lists them): %w", id, err)
	}
	var config struct {
		ID, Name, Version string
		Executable        json.RawMessage // a text, or a list with fixed arguments
		StdFlags          []string
		InputType         string
		ExtraInfo         struct{ Executable, Mznlib string }
	}
	if err := json.Unmarshal(text, &config); err != nil {
		return Solver{}, fmt.Errorf("solver %q: %w", id, err)
	}
	solver := Solver{Name: config.Name + " " + config.Version, StdFlags: config.StdFlags}
	var listed []string
	switch {
	case config.ExtraInfo.Executable == "": // built into MiniZinc, as the MIP solvers are
		solver.Command = []string{m.path, "--solver", id}
	case json.Unmarshal(config.Executable, &listed) == nil && len(listed) > 0:
		solver.Command = append([]string{config.ExtraInfo.Executable}, listed[1:]...)
	default:
		solver.Command = []string{config.ExtraInfo.Executable}
	}
	files := config.ExtraInfo.Mznlib + config.Version // "-Gname" stands for a library that comes with the solver
	if info, err := os.Stat(config.ExtraInfo.Mznlib); err == nil && info.IsDir() {
		if files, err = digest.Tree(config.ExtraInfo.Mznlib); err != nil {
			return Solver{}, err
		}
	}
	solver.Library = Library{args: []string{"--solver", id}, Digest: digest.Of(m.version, config.ID, files)}
	if config.InputType == "JSON" {
		solver.Library = solver.Library.AsJSON()
	}
	return solver, nil
}

// Builtin returns one of MiniZinc's own libraries: "std", which decomposes every
// global constraint, or "linear". Both turn set variables into Booleans.
func (m *MiniZinc) Builtin(name string) (Library, error) {
	dir := filepath.Join(m.cache, "libraries")
	mznlib := map[string]string{"std": "nosets", "linear": "-Glinear"}[name]
	config := filepath.Join(dir, name+".msc")
	text := fmt.Sprintf(`{"id": "portfolio.%s", "name": %[1]q, "version": "1", "executable": "portfolio", "mznlib": %q}`, name, mznlib)
	err := errors.Join(
		replaceFile(config, text),
		replaceFile(filepath.Join(dir, "nosets", "redefinitions.mzn"), `include "nosets.mzn";`))
	return Library{args: []string{"--solver", config}, Digest: digest.Of(m.version, text)}, err
}

// replaceFile writes a file at once, since other campaigns may be reading it.
func replaceFile(path, text string) error {
	if held, err := os.ReadFile(path); err == nil && string(held) == text {
		return nil
	}
	return create(path, func(draft string) error { return os.WriteFile(draft, []byte(text), 0o666) })
}

// create lets write fill a draft, which becomes path only if it is whole.
func create(path string, write func(draft string) error) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	dir, err := os.MkdirTemp(filepath.Dir(path), "draft")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	draft := filepath.Join(dir, filepath.Base(path))
	if err := write(draft); err != nil {
		return err
	}
	return os.Rename(draft, path)
}

// Flatten returns the path of the instance's FlatZinc, which it makes only once.
func (m *MiniZinc) Flatten(ctx context.Context, instance Instance, library Library, limits process.Limits) (string, error) {
	path := filepath.Join(m.cache, "flatzinc", digest.Of(instance.source, library.Digest)+".fzn")
	if library.JSON {
		path += ".json"
	}
	if _, err := os.Stat(path); err == nil {
		return path, nil
	}
	return path, create(path, func(draft string) error {
		// As data, the output holds every decision variable, whatever the model's output item.
		args := append([]string{"-c", "--output-mode", "dzn", "--no-output-ozn", "--fzn", draft}, library.args...)
		for _, file := range instance.Files {
			if strings.HasPrefix(file, "-") {
				file = "./" + file
			}
			args = append(args, file)
		}
		if err := m.compile(ctx, args, limits); err != nil {
			return err
		}
		// MiniZinc does not notice a full disk, and the cache must not keep what it left.
		if _, err := ReadGoal(draft); err != nil {
			return err
		}
		if source, err := sourceDigest(instance.Files); err != nil || source != instance.source {
			return errors.Join(err, fmt.Errorf("%s changed during the campaign", instance.Name))
		}
		return nil
	})
}

func (m *MiniZinc) compile(ctx context.Context, args []string, limits process.Limits) error {
	outcome, err := process.Run(ctx, append([]string{m.path}, args...), limits, io.Discard)
	switch {
	case err != nil || outcome.Ending == process.Exited:
		return err
	case outcome.Ending == process.OutOfTime:
		return fmt.Errorf("flattening took more than %v: raise --flatten-time", limits.Time)
	case outcome.Ending == process.OutOfMemory:
		return fmt.Errorf("flattening took more than %d MiB: raise --flatten-memory", limits.MemoryMiB)
	}
	return fmt.Errorf("minizinc: %s", outcome.Detail)
}
