// Package cli parses the flags of the solver and of its subcommands alike.
package cli

import (
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"example.com/portfolio/internal/options"
	"example.com/portfolio/internal/spelling"
)

const helpWidth = 100

// NewFlagSet returns a set for Parse, whose help keeps the order of declaration.
func NewFlagSet(name string) *pflag.FlagSet {
	flags := pflag.NewFlagSet(name, pflag.ContinueOnError)
	flags.SortFlags = false
	flags.SetOutput(io.Discard)
	return flags
}

// Parse parses args, with errors that say what to do. If they ask for help,
// it prints usage and the flags, and returns pflag.ErrHelp.
func Parse(flags *pflag.FlagSet, args []string, usage string, stdout io.Writer) error {
	args, err := normalise(flags, args)
	if err != nil {
		return err
	}
	err = flags.Parse(args)
	if errors.Is(err, pflag.ErrHelp) {
		if flags.HasAvailableFlags() {
			usage += "\n" + flags.FlagUsagesWrapped(helpWidth)
		}
		fmt.Fprint(stdout, usage)
		return err
	}
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		var names []string
		flags.VisitAll(func(f *pflag.Flag) { names = append(names, f.Name) })
		hint := ""
		if name, ok := spelling.Closest(unknown.GetSpecifiedName(), names); ok {
			hint = " (did you mean --" + name + "?)"
		}
		return fmt.Errorf("%w%s; see \"%s --help\"", err, hint, flags.Name())
	}
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		name := "--" + invalid.GetFlag().Name
		if short := invalid.GetFlag().Shorthand; short != "" {
			name = "-" + short
		}
		return fmt.Errorf("%s: %w", name, invalid.Unwrap())
	}
	return err
}

// normalise joins a switch to a following true or false, which is how MiniZinc
// passes it. It refuses a long flag with one dash, which would pass for a
// cluster of short ones.
func normalise(flags *pflag.FlagSet, args []string) ([]string, error) {
	var joined []string
	for i := 0; i < len(args); i++ {
		arg := args[i]
		if arg == "--" {
			return append(joined, args[i:]...), nil
		}
		name, _, hasValue := strings.Cut(strings.TrimLeft(arg, "-"), "=")
		switch flag := flags.Lookup(name); {
		case flag == nil || !strings.HasPrefix(arg, "-"):
		case !strings.HasPrefix(arg, "--"):
			return nil, fmt.Errorf("write %s with two dashes: -%[1]s", arg)
		case flag.NoOptDefVal != "" && !hasValue && i+1 < len(args) && (args[i+1] == "true" || args[i+1] == "false"):
			i++
			arg += "=" + args[i]
		}
		joined = append(joined, arg)
	}
	return joined, nil
}

// Into returns a flag's handler that stores what parse makes of its value.
func Into[T any](target *T, parse func(string) (T, error)) func(string) error {
	return func(text string) (err error) {
		*target, err = parse(text)
		return err
	}
}

// ParseBytes reads a size such as 512M or 1.5GB. A bare number counts megabytes.
func ParseBytes(text string) (int64, error) {
	number := strings.TrimRight(strings.ToUpper(text), "KMGTIB ")
	unit := strings.TrimSpace(strings.ToUpper(text)[len(number):])
	shift, known := 20, unit == ""
	if i := strings.IndexAny("KMGT", unit[:min(1, len(unit))]); i >= 0 {
		shift, known = 10*(i+1), unit[1:] == "" || unit[1:] == "B" || unit[1:] == "IB"
	}
	size, err := strconv.ParseFloat(number, 64)
	size = math.Ceil(math.Ldexp(size, shift))
	if err != nil || !known || !(size >= 0 && size < math.MaxInt64) {
		return 0, fmt.Errorf("%q is not a size such as 512M or 4G", text)
	}
	return int64(size), nil
}

// DeclareOptions adds a hidden flag for each of the engine's options, and --no-NAME for a switch.
func DeclareOptions(flags *pflag.FlagSet, set func(name, value string) error) {
	for _, o := range options.Table() {
		flags.Func(o.Name, o.Help, func(value string) error { return set(o.Name, value) })
		flag := flags.Lookup(o.Name)
		flag.Hidden = true
		if o.Type == options.Bool {
			flag.NoOptDefVal = "true"
			flags.BoolFunc("no-"+o.Name, "", func(value string) error {
				off, err := strconv.ParseBool(value)
				if err != nil {
					return fmt.Errorf("%q is neither true nor false", value)
				}
				return set(o.Name, strconv.FormatBool(!off))
			})
			flags.Lookup("no-" + o.Name).Hidden = true
		}
	}
}
