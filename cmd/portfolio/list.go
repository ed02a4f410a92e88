package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"example.com/portfolio/core"
	"example.com/portfolio/internal/cli"
	"example.com/portfolio/internal/options"
	"example.com/portfolio/strategies"
)

func listStrategies(_ context.Context, args []string, stdout, _ io.Writer) error {
	flags := cli.NewFlagSet("portfolio strategies")
	const usage = "Usage: portfolio strategies\n\nList the strategies with what they set, and every option with its default.\n"
	if err := cli.Parse(flags, args, usage, stdout); err != nil {
		return err
	}
	if flags.NArg() > 0 {
		return errors.New("the strategies command takes no argument; to choose strategies for a model, use --strategies")
	}
	w := tabwriter.NewWriter(stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintln(w, "Strategies, for --strategies. Combine them as llg+lns, and override as llg:slack-limit=1.")
	for name, help := range strategies.Names() {
		fmt.Fprintf(w, "  %s\t%s\n  \tsets %s\n", name, help, settingsOf(name))
	}
	fmt.Fprintln(w, "\nOptions, with their defaults. Each is a flag (--slack-limit 1), a key of a portfolio file")
	fmt.Fprintln(w, "and, unless marked *, an override for one worker.")
	group := ""
	for _, o := range options.Table() {
		if o.Group != group {
			group = o.Group
			fmt.Fprintf(w, "\n%s:\n", group)
		}
		mark, values := "", ""
		if o.WholeRun {
			mark = "*"
		}
		if o.Type != options.Bool {
			values = " [" + o.Values() + "]"
		}
		fmt.Fprintf(w, "  %s%s\t%s\t%s%s\n", o.Name, mark, o.Default, o.Help, values)
	}
	return w.Flush()
}

func settingsOf(name string) string {
	strategy, _ := strategies.Parse(name) // a name from the table
	var settings []string
	for _, edit := range options.Edits(strategy.Config(core.Config{})).List() {
		settings = append(settings, edit.Name+"="+edit.Value)
	}
	return strings.Join(settings, " ")
}
