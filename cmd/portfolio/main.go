// Command portfolio solves FlatZinc models with a parallel portfolio of solvers.
// Run "portfolio --help" for its flags and subcommands.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"syscall"
	"time"

	"github.com/spf13/pflag"

	"example.com/portfolio/benchmarks"
)

// version is replaced by the release tool.
var version = "0.1.0"

// command is a subcommand. Its context ends on SIGINT or SIGTERM.
type command struct {
	name, help string
	run        func(ctx context.Context, args []string, stdout, stderr io.Writer) error
}

func commands() []command {
	return []command{
		{"install", "register this solver with MiniZinc", install},
		{"uninstall", "undo install", uninstall},
		{"join", "offer this machine to the solves of a cluster", join},
		{"strategies", "list the strategies and the engine's options", listStrategies},
		{"check", "have a checker verify what --proof wrote", check},
		{"bench", "run instances × configurations × seeds", benchmarks.Bench},
		{"report", "turn those runs into tables and plots", benchmarks.Report},
		{"tune", "search for the portfolio that suits some instances", benchmarks.Tune},
	}
}

// signalPatience is how long a command may take to end after a signal. It runs
// out only if, say, nobody reads the output.
const signalPatience = 3 * time.Second

func main() {
	signal.Ignore(syscall.SIGPIPE) // let the write fail instead
	ctx, _ := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, func() {
		time.Sleep(signalPatience)
		os.Exit(1)
	})
	os.Exit(run(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

// run returns the exit code: 0 for every answer, and 1 for an error.
func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	if len(args) > 0 && args[0] == "help" {
		args = append(slices.Clone(args[1:]), "--help")
	}
	action := solve
	for _, c := range commands() {
		if len(args) > 0 && args[0] == c.name {
			action, args = c.run, args[1:]
			break
		}
	}
	err := action(ctx, args, stdout, stderr)
	// A reader that closes the pipe has had all it wants.
	if err == nil || errors.Is(err, pflag.ErrHelp) || errors.Is(err, syscall.EPIPE) {
		return 0
	}
	fmt.Fprintln(stderr, "portfolio:", err)
	return 1
}
