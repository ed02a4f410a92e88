package campaign

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"example.com/portfolio/benchmarks/internal/digest"
	"example.com/portfolio/benchmarks/internal/results"
	"example.com/portfolio/benchmarks/internal/suite"
)

// launch is a configuration under a time limit, resolved against this machine.
type launch struct {
	config Config
	solver suite.Solver
	record results.Config
	inputs []Stamp
	limit  time.Duration
}

// input is a file that decides a run.
type input struct {
	Stamp
	digest string
}

func (c *Campaign) miniZinc(ctx context.Context) (m *suite.MiniZinc, err error) {
	if c.compiler == nil {
		c.compiler, err = suite.FindMiniZinc(ctx, c.Cache)
	}
	return c.compiler, err
}

// solverOf finds a configuration's solver, once for each.
func (c *Campaign) solverOf(ctx context.Context, config Config) (solver suite.Solver, err error) {
	id := config.peer + "\x00" + config.binary
	if solver, ok := c.solvers[id]; ok {
		return solver, nil
	}
	if !config.IsPeer() {
		solver, err = ourSolver(ctx, config.binary)
	} else if _, err = c.miniZinc(ctx); err == nil {
		solver, err = c.compiler.Solver(ctx, config.peer)
	}
	if err == nil {
		c.solvers[id] = solver
	}
	return solver, err
}

func ourSolver(ctx context.Context, binary string) (suite.Solver, error) {
	path, err := os.Executable()
	if binary != "" {
		if path, err = exec.LookPath(binary); err == nil {
			path, err = filepath.Abs(path)
		}
	}
	if err != nil {
		return suite.Solver{}, err
	}
	version, err := exec.CommandContext(ctx, path, "--version").Output()
	if err != nil {
		return suite.Solver{}, fmt.Errorf("%s --version: %w", path, err)
	}
	name, _, _ := strings.Cut(string(version), "\n")
	return suite.Solver{Name: name, Command: []string{path}, StdFlags: strings.Fields("-i -f -p -r -s -t")}, nil
}

func (c *Campaign) resolve(ctx context.Context, config Config, limit time.Duration) (*launch, error) {
	solver, err := c.solverOf(ctx, config)
	if err != nil {
		return nil, err
	}
	l := &launch{config: config, solver: solver, limit: limit}
	if !l.takes("-t") {
		return nil, fmt.Errorf("%s takes no time limit (-t), so it cannot be a peer", solver.Name)
	}
	l.record = results.Config{
		Name: config.Name, Aliases: config.Aliases, Solver: solver.Name, Args: l.args(), Library: config.library,
		Threads: 1, TimeLimit: limit.Seconds(), MemoryLimitMiB: c.MemoryMiB,
	}
	if l.takes("-p") {
		l.record.Threads = config.threads
	}
	// A file counts by its content, so that moving it repeats nothing and editing it does.
	parts := slices.Concat(solver.Command, l.record.Args)
	for i, word := range parts {
		if _, value, joined := strings.Cut(word, "="); joined && strings.HasPrefix(word, "-") {
			word = value
		}
		if info, err := os.Stat(word); err == nil && info.Mode().IsRegular() && strings.ContainsAny(word, `./\`) {
			file, err := c.inputOf(word)
			if err != nil {
				return nil, err
			}
			parts[i], l.inputs = strings.TrimSuffix(parts[i], word)+file.digest, append(l.inputs, file.Stamp)
		}
	}
	l.record.Digest = digest.Of(append(parts, solver.Name, config.library, limit.String(), strconv.Itoa(c.MemoryMiB))...)
	return l, nil
}

func (c *Campaign) inputOf(path string) (file input, err error) {
	if file, ok := c.inputs[path]; ok {
		return file, nil
	}
	if file.Stamp, err = stampOf(path); err != nil {
		return file, err
	}
	if file.digest, err = digest.File(path); err == nil {
		c.inputs[path] = file
	}
	return file, err
}

func (l *launch) takes(flag string) bool { return slices.Contains(l.solver.StdFlags, flag) }

// args returns the flags that make the configuration what it is.
func (l *launch) args() []string {
	args := []string{}
	if l.takes("-p") {
		args = append(args, "-p", strconv.Itoa(l.config.threads))
	}
	if l.config.free && l.takes("-f") {
		args = append(args, "-f")
	}
	return slices.Concat(args, l.config.ownArgs(), l.config.flags)
}

// command returns the whole command line of one run.
func (l *launch) command(flatZinc string, goal suite.Goal, seed uint64) []string {
	var memory []string // before the user's flags, which may lower it
	if !l.config.IsPeer() && l.record.MemoryLimitMiB > 0 {
		memory = []string{"--memory-limit", fmt.Sprint(l.record.MemoryLimitMiB, "M")}
	}
	command := slices.Concat(l.solver.Command, memory, l.record.Args, []string{"-t", strconv.FormatInt(l.limit.Milliseconds(), 10)})
	if l.takes("-s") {
		command = append(command, "-s")
	}
	if l.takes("-r") {
		command = append(command, "-r", strconv.FormatUint(seed, 10))
	}
	if goal.Sense.Optimises() && l.takes("-i") {
		command = append(command, "-i")
	} else if goal.Sense.Optimises() && l.takes("-a") {
		command = append(command, "-a")
	}
	if !l.config.IsPeer() {
		interval := min(max(l.limit/200, 20*time.Millisecond), time.Second)
		command = append(command, "--stats-interval", strconv.FormatInt(interval.Milliseconds(), 10))
	}
	return append(command, flatZinc)
}

// libraryOf finds the library that a launch flattens models with.
func (c *Campaign) libraryOf(ctx context.Context, l *launch) (library suite.Library, err error) {
	id := l.config.library
	if id == ownLibrary {
		id = l.config.peer + "\x00" + l.config.binary
	}
	if library, ok := c.libraries[id]; ok {
		return library, nil
	}
	compiler, err := c.miniZinc(ctx)
	switch {
	case err != nil:
	case l.config.library != ownLibrary:
		library, err = compiler.Builtin(l.config.library)
	case l.config.IsPeer():
		library = l.solver.Library
	default:
		library, err = c.installLibrary(ctx, l.solver.Command[0])
	}
	if err == nil {
		c.libraries[id] = library
	}
	return library, err
}

// installLibrary has the binary write its own library into the cache.
func (c *Campaign) installLibrary(ctx context.Context, binary string) (suite.Library, error) {
	dir := filepath.Join(c.Cache, "libraries", c.inputs[binary].digest)
	installed := filepath.Join(dir, "installed")
	if _, err := os.Stat(installed); err != nil {
		if said, err := exec.CommandContext(ctx, binary, "install", "--dir", dir).CombinedOutput(); err != nil {
			return suite.Library{}, fmt.Errorf("%s install: %w: %s", binary, err, bytes.TrimSpace(said))
		}
		if err := os.WriteFile(installed, nil, 0o666); err != nil {
			return suite.Library{}, err
		}
	}
	solver, err := c.compiler.Solver(ctx, filepath.Join(dir, "portfolio.msc"))
	return solver.Library, err
}
