package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"example.com/portfolio/fzn"
	"example.com/portfolio/internal/minizinc"
)

// source is a MiniZinc model with its data, and how to compile it.
type source struct {
	files   []string
	flags   []string // for MiniZinc
	program string
}

func (s *source) declare(f *pflag.FlagSet) {
	pass := func(name string) func(string) error {
		return func(value string) error {
			s.flags = append(s.flags, name, value)
			return nil
		}
	}
	f.FuncP("cmdline-data", "D", "give a .mzn model `DATA` such as \"n=5;\"", pass("-D"))
	f.FuncP("search-dir", "I", "look for its included files in `DIR`", pass("-I"))
	f.Func("output-mode", "print it in this `MODE`: item (default), dzn or json", pass("--output-mode"))
	f.StringVar(&s.program, "minizinc", "", "compile it with this `PROGRAM`")
}

func hasExtension(path string, extensions ...string) bool {
	return slices.Contains(extensions, strings.ToLower(filepath.Ext(path)))
}

// take claims the arguments if one is a MiniZinc model.
func (s *source) take(args []string) error {
	if !slices.ContainsFunc(args, func(path string) bool { return hasExtension(path, ".mzn") }) {
		if len(args) > 1 || len(s.flags) > 0 {
			return fmt.Errorf("expected one FlatZinc file, or a .mzn model with its data, but got %q", slices.Concat(args, s.flags))
		}
		return nil
	}
	for _, path := range args {
		if !hasExtension(path, ".mzn", ".dzn", ".json") {
			return fmt.Errorf("%s is neither a model (.mzn) nor data (.dzn or .json)", path)
		}
		if strings.HasPrefix(path, "-") {
			path = "./" + path
		}
		s.files = append(s.files, path)
	}
	return nil
}

// throughMiniZinc compiles the request's model, and calls solve with a writer that turns
// the solver's output into the model's own.
func throughMiniZinc(ctx context.Context, req *request, stdout, stderr io.Writer, solve func(stdout io.Writer) error) error {
	job, err := minizinc.NewJob(req.source.program)
	if err != nil {
		return err
	}
	defer job.Close()
	solver, err := fzn.Install(job.Dir(), fzn.InstallOptions{Version: version})
	if err != nil {
		return err
	}
	args := slices.Clone(req.source.flags)
	for _, path := range req.source.files {
		input, err := job.Input(path)
		if err != nil {
			return err
		}
		args = append(args, input...)
	}
	if req.why {
		// Otherwise the compiler folds constraints into domains and into each other.
		args = append(args, "-g", "--keep-paths", "--output-paths-to-file", filepath.Join(job.Dir(), "model.paths"))
	}
	req.model = job.FlatZinc()
	if req.start.members, err = job.Compile(ctx, solver, args, req.start.memberNames(), stderr); ctx.Err() != nil {
		return solve(stdout) // which says that nothing is known
	} else if err != nil {
		return err
	}
	if req.start.path != "" {
		if req.start.aliases, err = job.Aliases(); err != nil {
			return err
		}
	}
	output, err := job.Output(stdout, stderr)
	if err != nil {
		return err
	}
	err = solve(output)
	return cmp.Or(output.Close(), err)
}
