package slurm

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strings"
)

// Flags are the user's words for sbatch.
type Flags []string

// option is one of sbatch's, which takes any beginning of a long name that no other has.
type option struct {
	long   string
	unique int // the length of the shortest such beginning
	short  string
}

var (
	jobName  = option{"job-name", 3, "J"}
	clusters = option{"clusters", 7, "M"}
	// memory are the options that exclude --mem.
	memory = []option{{"mem", 3, ""}, {"mem-per-cpu", 9, ""}, {"mem-per-gpu", 9, ""}}
	// layout are those that say how to use the threads of a core.
	layout = []option{{"hint", 2, ""}, {"threads-per-core", 7, ""}, {"ntasks-per-core", 12, ""}, {"extra-node-info", 7, "B"}}
	// reserved are those that would run something else than our array.
	reserved = []option{{"array", 3, "a"}, {"wrap", 2, ""}, {"test-only", 3, ""}}
)

// value returns what the option was last given, in any of the ways to write it.
func (f Flags) value(o option) (value string, given bool) {
	for i, word := range f {
		name, joined, hasValue := strings.Cut(word, "=")
		isLong := len(name) >= 2+o.unique && strings.HasPrefix("--"+o.long, name)
		switch {
		case isLong:
		case o.short != "" && strings.HasPrefix(word, "-"+o.short):
			joined, hasValue = word[2:], len(word) > 2
		default:
			continue
		}
		if value, given = joined, true; !hasValue && i+1 < len(f) {
			value = f[i+1]
		}
	}
	return value, given
}

func (f Flags) hasAny(options []option) bool {
	return slices.ContainsFunc(options, func(o option) bool { _, given := f.value(o); return given })
}

// Check refuses the flags under which no campaign can run.
func (f Flags) Check() error {
	for _, o := range reserved {
		if _, given := f.value(o); given {
			return fmt.Errorf("--sbatch: a campaign submits arrays of its own, and cannot take --%s", o.long)
		}
	}
	return nil
}

// choosesLayout reports whether the user has decided on hyper-threads.
func (f Flags) choosesLayout() bool {
	return f.hasAny(layout) || os.Getenv("SBATCH_HINT")+os.Getenv("SLURM_HINT")+os.Getenv("SBATCH_THREADS_PER_CORE") != ""
}

// address is how to find a campaign's jobs in Slurm.
type address struct{ Name, Clusters string }

// address begins with the user's name for the jobs, and ends with the campaign's own.
func (f Flags) address(id string) address {
	name, _ := f.value(jobName)
	where, _ := f.value(clusters)
	return address{
		Name:     strings.ReplaceAll(cmp.Or(name, "portfolio"), ",", "_") + "-" + id, // squeue would take a list
		Clusters: cmp.Or(where, os.Getenv("SBATCH_CLUSTERS"), os.Getenv("SLURM_CLUSTERS")),
	}
}

// on returns the arguments of a command for the jobs' clusters.
func (a address) on(args ...string) []string {
	if a.Clusters != "" {
		return append([]string{"--clusters=" + a.Clusters}, args...)
	}
	return args
}
