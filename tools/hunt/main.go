// Command hunt looks for wrong answers. It solves seeded random models with random
// options, strategies and thread counts, and shrinks each failure to a small
// FlatZinc file. See docs/testing.md.
//
//	go run -tags checked ./tools/hunt -small 100000 -large 1000 -long 50
package main

import (
	"flag"
	"fmt"
	"os"
	"runtime/debug"
	"time"

	"example.com/portfolio/internal/proof"
	"example.com/portfolio/strategies"
)

func main() {
	smallModels := flag.Int("small", 0, "the number of small models, which are compared with brute force")
	unboundedModels := flag.Int("unbounded", 0, "the number of small models whose bounds are hidden or missing")
	largeModels := flag.Int("large", 0, "the number of large models, which are compared with copies of themselves and with Gecode")
	longModels := flag.Int("long", 0, "the number of hard large models, which get 100 times the work")
	floatModels := flag.Int("floats", 0, "the number of models with floats, which are compared with an oracle in rationals")
	certifiedModels := flag.Int("proofs", 0, "the number of models whose certificates are verified, by $"+proof.CheckerVariable+" or else by a small checker")
	useGecode := flag.Bool("gecode", true, "compare large models with Gecode, if "+gecodeCommand+" is installed")
	var focus func(*setup)
	flag.Func("strategies", "draw every worker from this list, instead of from all strategies", func(text string) error {
		list, err := strategies.ParseList(text)
		focus = func(s *setup) { s.drawFrom(list) }
		return err
	})
	seed := flag.Uint64("seed", 1, "the number of the first model")
	limit := flag.Duration("time", 0, "stop each kind of model after this long (0: never)")
	failures := flag.Int("failures", 5, "stop after this many failures")
	shrinkTime := flag.Duration("shrink", 10*time.Second, "the most time to spend on shrinking a failure")
	directory := flag.String("out", "", "a directory for the shrunk models")
	flag.Parse()
	debug.SetGCPercent(1600) // the heap is tiny, and all of it garbage

	if *useGecode = *useGecode && *largeModels+*longModels > 0; *useGecode && !hasGecode() {
		fmt.Println(gecodeCommand, "is not installed, so large models are not compared with Gecode")
		*useGecode = false
	}
	if *floatModels > 0 {
		reached := huntFloats(*seed, *floatModels, *failures, focus, os.Stdout)
		if fmt.Printf("floats: %v\n", &reached); reached.failures > 0 {
			os.Exit(1)
		}
	}
	for _, plan := range []struct {
		game
		models int
	}{{small, *smallModels}, {unbounded, *unboundedModels}, {large(*useGecode), *largeModels}, {long(*useGecode), *longModels}, {proofs, *certifiedModels}} {
		if plan.models == 0 {
			continue
		}
		start := time.Now()
		h := hunt{game: plan.game, adjust: focus, mostFailures: *failures, shrinkTime: *shrinkTime, directory: *directory, log: os.Stdout}
		if *limit > 0 {
			h.deadline = start.Add(*limit)
		}
		if err := h.run(*seed, plan.models); err != nil {
			fmt.Fprintln(os.Stderr, "hunt:", err)
			os.Exit(2)
		}
		fmt.Printf("%s, in %v: %v\n", plan.name, time.Since(start).Round(time.Second), &h.tally)
		if h.failures > 0 {
			os.Exit(1)
		}
	}
}
