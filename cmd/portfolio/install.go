package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"example.com/portfolio/fzn"
	"example.com/portfolio/internal/cli"
)

func install(_ context.Context, args []string, stdout, _ io.Writer) error {
	flags := cli.NewFlagSet("portfolio install")
	dir := flags.String("dir", "", "write into `DIR` instead of the user's directory of MiniZinc solvers")
	const usage = "Usage: portfolio install [--dir DIR]\n\nWrite portfolio.msc and the library of predicates where MiniZinc finds them.\n"
	if err := cli.Parse(flags, args, usage, stdout); err != nil {
		return err
	}
	if flags.NArg() > 0 {
		return fmt.Errorf("install takes no argument; to install into %s, put --dir before it", flags.Arg(0))
	}
	path, err := fzn.Install(*dir, fzn.InstallOptions{Version: version})
	if err != nil {
		return err
	}
	advice := `Use it as "minizinc --solver portfolio model.mzn data.dzn".`
	if *dir != "" {
		advice = `Give that path to "minizinc --solver", or add its directory to MZN_SOLVER_PATH.`
	}
	_, err = fmt.Fprintf(stdout, "Wrote %s\n%s\n", path, advice)
	return err
}

func uninstall(_ context.Context, args []string, stdout, _ io.Writer) error {
	flags := cli.NewFlagSet("portfolio uninstall")
	dir := flags.String("dir", "", "the `DIR` that install was given")
	const usage = "Usage: portfolio uninstall [--dir DIR]\n\nRemove portfolio.msc and the library of predicates, and nothing else.\n"
	if err := cli.Parse(flags, args, usage, stdout); err != nil {
		return err
	}
	if flags.NArg() > 0 {
		return fmt.Errorf("uninstall takes no argument; to uninstall from %s, put --dir before it", flags.Arg(0))
	}
	switch path, err := fzn.Uninstall(*dir); {
	case errors.Is(err, fs.ErrNotExist):
		_, err = fmt.Fprintln(stdout, "Nothing is installed there.")
		return err
	case err != nil:
		return err
	default:
		_, err = fmt.Fprintf(stdout, "Removed %s and its library\n", path)
		return err
	}
}
