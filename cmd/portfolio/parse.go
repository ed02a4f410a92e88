package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"example.com/portfolio/internal/spelling"
)

const helpWidth = 100

func newFlagSet(name string) *pflag.FlagSet {
	flags := pflag.NewFlagSet(name, pflag.ContinueOnError)
	flags.SortFlags = false
	flags.SetOutput(io.Discard)
	return flags
}

// parseFlags parses args, with errors that say what to do. If they ask for help,
// it prints usage and the flags, and returns pflag.ErrHelp.
func parseFlags(flags *pflag.FlagSet, args []string, usage string, stdout io.Writer) error {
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

// into returns a flag's handler that stores what parse makes of its value.
func into[T any](target *T, parse func(string) (T, error)) func(string) error {
	return func(text string) (err error) {
		*target, err = parse(text)
		return err
	}
}

// parseCount reads a whole number that is not negative, such as 2000 or 2e9.
func parseCount(text string) (int64, error) {
	if n, err := strconv.ParseInt(text, 10, 64); err == nil && n >= 0 {
		return n, nil
	}
	if f, err := strconv.ParseFloat(text, 64); err == nil && f >= 0 && f < math.MaxInt64 && f == math.Trunc(f) {
		return int64(f), nil
	}
	return 0, fmt.Errorf("%q is not a whole number from 0 to 2^63-1", text)
}

func parseMilliseconds(text string) (time.Duration, error) {
	ms, err := parseCount(text)
	if err != nil {
		return 0, fmt.Errorf("%q is not a whole number of milliseconds", text)
	}
	return time.Duration(min(ms, math.MaxInt64/int64(time.Millisecond))) * time.Millisecond, nil
}

// parseSeed also takes a negative seed, for the same bits as MiniZinc would send.
func parseSeed(text string) (uint64, error) {
	if seed, err := strconv.ParseUint(text, 10, 64); err == nil {
		return seed, nil
	}
	if seed, err := strconv.ParseInt(text, 10, 64); err == nil {
		return uint64(seed), nil
	}
	return 0, fmt.Errorf("%q is not a 64-bit integer", text)
}

// parseGap reads a fraction such as 0.05, or 5%.
func parseGap(text string) (float64, error) {
	number, isPercent := strings.CutSuffix(text, "%")
	gap, err := strconv.ParseFloat(number, 64)
	if err != nil || !(gap >= 0) {
		return 0, fmt.Errorf("%q is not a gap such as 0.05 or 5%%", text)
	}
	if isPercent {
		gap /= 100
	}
	return gap, nil
}

// parseBytes reads a size such as 512M or 1.5GB. A bare number counts megabytes.
func parseBytes(text string) (int64, error) {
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
