// Command models writes seeded instances of the project's MiniZinc models into
// a folder that "portfolio bench" takes, or one FlatZinc model of a given size.
//
//	go run ./benchmarks/models --out models --families multiknapsack,jobshop --seeds 3
//	go run ./benchmarks/models --out large.fzn --megabytes 100
package main

import (
	"embed"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"example.com/portfolio/internal/outfile"
)

//go:embed *.mzn
var sources embed.FS

// A family is a model, named after its file, and a generator of its data.
type family struct {
	name     string
	counting bool   // whether it is a problem where counting matters
	measure  string // what the size counts
	sizes    []int  // by default; clause learning takes from milliseconds to seconds on them
	generate func(d *data, size int)
}

// minSize is the least size for which every generator works.
const minSize = 4

func families() []family {
	return []family{
		{"pigeonhole", true, "holes", []int{7, 8, 9}, pigeonhole},
		{"multiknapsack", true, "items", []int{18, 21, 24}, knapsack},
		{"assignment", true, "jobs", []int{12, 14, 16}, assignment},
		{"binpacking", true, "items", []int{18, 22, 26}, binPacking},
		{"setcover", true, "sets", []int{40, 50, 60}, setCover},
		{"marketsplit", true, "retailers", []int{18, 21, 24}, marketSplit},
		{"lotsizing", true, "periods", []int{7, 8, 9}, lotSizing},
		{"rostering", true, "nurses", []int{4, 5, 6}, rostering},
		{"jobshop", false, "jobs and machines", []int{9, 10, 11}, jobShop},
		{"rcpsp", false, "tasks", []int{25, 30, 35}, projectScheduling},
		{"tsp", false, "cities", []int{12, 15, 18}, travellingSalesperson},
		{"colouring", false, "nodes", []int{40, 50, 60}, colouring},
		{"quasigroup", false, "rows", []int{25, 30, 33}, quasigroup},
		{"nonogram", false, "rows", []int{25, 30, 35}, nonogram},
		{"tables", false, "variables", []int{20, 25, 30}, randomTables},
	}
}

func main() {
	if err := run(os.Args[1:], os.Stdout); err != nil && !errors.Is(err, pflag.ErrHelp) {
		fmt.Fprintln(os.Stderr, "models:", err)
		os.Exit(1)
	}
}

func run(args []string, stdout io.Writer) error {
	flags := pflag.NewFlagSet("models", pflag.ContinueOnError)
	out := flags.String("out", "", "the folder to write, or the file with --megabytes")
	names := flags.StringSlice("families", []string{"all"}, "families by name, or \"counting\", or \"all\"")
	sizes := flags.IntSlice("sizes", nil, "the sizes (default: three for each family, as --list shows)")
	seeds := flags.Uint64("seeds", 1, "instances of each size")
	firstSeed := flags.Uint64("first-seed", 1, "the seed of the first of them")
	megabytes := flags.Float64("megabytes", 0, "write one FlatZinc model of about this size instead")
	list := flags.Bool("list", false, "list the families")
	if err := flags.Parse(args); err != nil {
		return err
	}
	switch {
	case flags.NArg() > 0:
		return fmt.Errorf("unexpected argument %q: name families with --families", flags.Arg(0))
	case *list:
		for _, f := range families() {
			fmt.Fprintf(stdout, "%-12s %v %s\n", f.name, f.sizes, f.measure)
		}
		return nil
	case *out == "":
		return errors.New("say where to write with --out")
	case len(*sizes) > 0 && slices.Min(*sizes) < minSize:
		return fmt.Errorf("--sizes: the least size is %d", minSize)
	case *megabytes > 0:
		return writeLargeFile(*out, int(*megabytes*1e6), *firstSeed)
	}
	chosen, err := choose(*names)
	if err != nil {
		return err
	}
	for _, f := range chosen {
		if len(*sizes) > 0 {
			f.sizes = *sizes
		}
		if err := f.write(filepath.Join(*out, f.name), *firstSeed, *seeds); err != nil {
			return err
		}
	}
	return nil
}

func choose(names []string) ([]family, error) {
	var chosen []family
	for _, name := range names {
		matches := slices.DeleteFunc(families(), func(f family) bool {
			return f.name != name && name != "all" && (name != "counting" || !f.counting)
		})
		if len(matches) == 0 {
			return nil, fmt.Errorf("no family %q: --list shows them", name)
		}
		chosen = append(chosen, matches...)
	}
	return chosen, nil
}

// write puts the model into dir, with one data file for each size and seed.
func (f family) write(dir string, firstSeed, seeds uint64) error {
	model, err := sources.ReadFile(f.name + ".mzn")
	if err != nil {
		return err
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	if err := replace(filepath.Join(dir, f.name+".mzn"), model); err != nil {
		return err
	}
	for _, size := range f.sizes {
		previous := ""
		for i := range seeds {
			text := f.instance(size, firstSeed+i)
			if text == previous {
				continue // the family has nothing random in it
			}
			previous = text
			name := fmt.Sprintf("n%03d-s%d.dzn", size, firstSeed+i)
			if err := replace(filepath.Join(dir, name), []byte(text)); err != nil {
				return err
			}
		}
	}
	return nil
}

// replace writes over an earlier model, which is this command's job, but not over results.
func replace(path string, content []byte) error {
	if err := outfile.CheckResults(path); err != nil {
		return err
	}
	return os.WriteFile(path, content, 0o666)
}

func (f family) instance(size int, seed uint64) string {
	d := &data{Rand: newRand(seed, size), text: new(strings.Builder)}
	f.generate(d, size)
	return d.text.String()
}
