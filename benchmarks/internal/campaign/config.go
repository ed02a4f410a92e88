package campaign

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"example.com/portfolio/internal/options"
	"example.com/portfolio/internal/spelling"
	"example.com/portfolio/sharing"
	"example.com/portfolio/strategies"
)

// Config is a named way to run a solver. Copies are independent.
type Config struct {
	Name    string
	Aliases []string // the names of those that it stands for

	peer    string // a solver that MiniZinc knows, or "" for ours
	library string
	threads int
	free    bool
	flags   []string // passed on as they are

	// For our solver only.
	binary     string
	strategies string
	file       string // a portfolio file
	share      string
	options    options.Edits
}

// The libraries that a model can be flattened with.
const (
	ownLibrary      = "own"
	standardLibrary = "std"
	linearLibrary   = "linear"
)

// Default returns our solver on one thread, with nothing changed.
func Default() Config { return Config{Name: "default", library: ownLibrary, threads: 1} }

// settings are what With takes besides the engine's options.
var settings = []string{"strategies", "config", "share", "threads", "free", "library", "flags", "binary", "peer"}

// With returns c with one setting or option changed.
func (c Config) With(key, value string) (Config, error) {
	var err error
	switch key {
	case "strategies":
		c.strategies = value
		_, err = strategies.ParseList(value)
	case "config":
		if _, err = strategies.ReadFile(value); err == nil {
			c.file, err = filepath.Abs(value)
		}
	case "share":
		c.share = value
		err = new(sharing.Policy).Set(value)
	case "threads":
		if c.threads, err = strconv.Atoi(value); err != nil || c.threads < 1 {
			err = fmt.Errorf("threads takes a positive integer, not %q", value)
		}
	case "free":
		if c.free, err = strconv.ParseBool(value); err != nil {
			err = fmt.Errorf("free takes true or false, not %q", value)
		}
	case "library":
		if c.library = value; value != ownLibrary && value != standardLibrary && value != linearLibrary {
			err = fmt.Errorf("library takes own, std or linear, not %q", value)
		}
	case "flags":
		var words []string
		if words, err = splitWords(value); err == nil {
			return c.withFlags(words)
		}
	case "binary":
		c.binary = value
	case "peer":
		c = Config{Name: c.Name, peer: value, library: c.library, threads: c.threads, free: c.free}
	default:
		if hint := spelling.Hint(key, settings); hint != "" && !isOption(key) {
			return c, fmt.Errorf("unknown setting %q%s", key, hint)
		}
		c.options, err = c.options.With(key, value)
	}
	return c, err
}

// Paths returns every word of the configuration that may name a file for a run to read.
func (c Config) Paths() []string {
	paths := []string{c.file, c.binary, c.peer}
	for _, word := range c.flags {
		if strings.HasPrefix(word, "-") {
			_, word, _ = strings.Cut(word, "=")
		}
		paths = append(paths, word)
	}
	return paths
}

func isOption(name string) bool {
	_, err := options.Lookup(name)
	return err == nil
}

// withFlags takes out the flags that the harness must know of.
func (c Config) withFlags(words []string) (Config, error) {
	c.flags = slices.Clone(c.flags)
	for i := 0; i < len(words); i++ {
		flag, value := words[i], ""
		if _, address, isURL := strings.Cut(flag, "://"); isURL && strings.Contains(address, "@") {
			return c, errors.New("the results would record the secret in a URL: put it in $NATS_TOKEN, or $NATS_USER and $NATS_PASSWORD")
		}
		if name, joined, ok := strings.Cut(flag, "="); ok {
			flag, value = name, joined
		} else if len(flag) > 2 && flag[0] == '-' && strings.Trim(flag[2:], "0123456789") == "" {
			flag, value = flag[:2], flag[2:]
		}
		switch flag {
		case "-t", "--time-limit", "-r", "--random-seed":
			return c, fmt.Errorf("the campaign sets %s itself: give it -t or --seeds", flag)
		case "-f":
			c.free = true
		case "-p", "--parallel":
			if value == "" && i+1 < len(words) {
				i++
				value = words[i]
			}
			var err error
			if c, err = c.With("threads", value); err != nil {
				return c, err
			}
		default:
			c.flags = append(c.flags, words[i])
		}
	}
	return c, nil
}

// Peer reads "[NAME=]SOLVER [FLAG...]". The peer has c's threads, search and library.
func (c Config) Peer(text string) (Config, error) {
	words, err := peerWords(text)
	if err != nil {
		return c, err
	}
	if len(words) == 0 {
		return c, errors.New("write a peer as NAME=SOLVER, followed by any flags")
	}
	name, solver, named := strings.Cut(words[0], "=")
	if _, err := os.Stat(words[0]); !named || err == nil {
		name, solver = strings.TrimSuffix(filepath.Base(words[0]), ".msc"), words[0]
	}
	if name == "" || solver == "" {
		return c, fmt.Errorf("write the peer %q as NAME=SOLVER, followed by any flags", text)
	}
	c, _ = c.With("peer", solver)
	c.Name = name
	return c.withFlags(words[1:])
}

// IsPeer reports whether c runs another solver than ours.
func (c Config) IsPeer() bool { return c.peer != "" }

// IsFree reports whether the solver may depart from the model's search.
func (c Config) IsFree() bool { return c.free }

// Described returns c named after its strategies or its portfolio file, if it has any.
func (c Config) Described() Config {
	if c.file != "" {
		c.Name = strings.TrimSuffix(filepath.Base(c.file), ".toml")
	}
	c.Name = cmp.Or(c.strategies, c.Name)
	return c
}

// ownArgs returns the flags that only our solver takes, always in one order.
func (c Config) ownArgs() []string {
	var args []string
	for _, flag := range [][2]string{{"--config", c.file}, {"--strategies", c.strategies}, {"--share", c.share}} {
		if flag[1] != "" {
			args = append(args, flag[0], flag[1])
		}
	}
	set := map[string]string{}
	for _, edit := range c.options.List() {
		set[edit.Name] = edit.Value
	}
	for _, name := range slices.Sorted(maps.Keys(set)) {
		args = append(args, "--"+name+"="+set[name])
	}
	return args
}

// CheckNames refuses configurations that a report could not tell apart.
func CheckNames(configs []Config) error {
	seen := map[string]bool{}
	for _, c := range configs {
		if seen[c.Name] {
			return fmt.Errorf("two configurations are named %q", c.Name)
		}
		seen[c.Name] = true
	}
	return nil
}
