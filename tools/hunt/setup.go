package main

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"example.com/portfolio/internal/options"
	"example.com/portfolio/internal/proof"
	"example.com/portfolio/sharing"
	"example.com/portfolio/strategies"
)

// setup says how a model is solved.
type setup struct {
	edits      options.Edits
	strategies []strategies.Strategy // none: the default portfolio
	threads    int
	share      sharing.Policy
	seed       uint64
	free, all  bool
	pace       pace
	// certificate, if set, records the solve.
	certificate *proof.Certificate
}

// pace is the way in which solvers take turns.
type pace uint8

const (
	// interleaved runs them for a few ticks each on one goroutine, without package
	// worker. So even a small model is shared, and a failure can be repeated.
	interleaved pace = iota
	lockstep
	racing
)

var strategyNames = func() (names []string) {
	for name := range strategies.Names() {
		names = append(names, name)
	}
	return names
}()

func oneOf[T any](rng *rand.Rand, items ...T) T { return items[rng.IntN(len(items))] }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func randomSetup(rng *rand.Rand) setup {
	s := setup{
		edits:   options.RandomEdits(rng, oneOf(rng, 0, 0.1, 0.3, 0.6)),
		threads: oneOf(rng, 1, 1, 1, 1, 1, 1, 2, 2, 2, 3, 4, 1+rng.IntN(16)),
		seed:    rng.Uint64N(1000),
		free:    rng.IntN(3) == 0,
		all:     rng.IntN(6) > 0,
		pace:    oneOf(rng, interleaved, interleaved, interleaved, interleaved, lockstep, racing),
	}
	if rng.IntN(2) == 0 {
		s.edits = must(s.edits.With("reduce-interval", oneOf(rng, "1", "3", "20")))
		s.edits = must(s.edits.With("luby-unit", oneOf(rng, "1", "4")))
	}
	if rng.IntN(4) > 0 { // or the shared tree of a small model would be one leaf
		s.edits = must(s.edits.With("tree-conflicts", oneOf(rng, "1", "1", "5")))
		s.edits = must(s.edits.With("tree-report", oneOf(rng, "1", "300")))
		s.edits = must(s.edits.With("tree-leaves", oneOf(rng, "100", "400", "1000")))
		s.edits = must(s.edits.With("tree-life", oneOf(rng, "0", "4", "100")))
	}
	if rng.IntN(5) == 0 {
		s.share = sharing.Policy{NoClauses: rng.IntN(2) == 0, NoRows: rng.IntN(2) == 0, NoBounds: rng.IntN(2) == 0}
	}
	if s.pace == interleaved || rng.IntN(4) > 0 {
		for range s.threads + oneOf(rng, 0, 0, 0, 0, 0, 1) {
			s.strategies = append(s.strategies, randomStrategy(rng))
		}
	}
	return s
}

// drawFrom gives each thread one of the listed strategies.
func (s *setup) drawFrom(list []strategies.Strategy) {
	rng := rand.New(rand.NewPCG(s.seed, 4))
	s.strategies = nil
	for range s.threads {
		s.strategies = append(s.strategies, oneOf(rng, list...))
	}
}

func randomStrategy(rng *rand.Rand) strategies.Strategy {
	name := oneOf(rng, strategyNames...)
	if rng.IntN(2) == 0 {
		name += "+" + oneOf(rng, strategyNames...)
	}
	strategy := must(strategies.Parse(name))
	for _, edit := range options.RandomEdits(rng, oneOf(rng, 0, 0, 0.1)).List() {
		if changed, err := strategy.With(edit.Name, edit.Value); err == nil { // or it is for the whole run
			strategy = changed
		}
	}
	return strategy
}

// String returns the flags of the portfolio command that come nearest to the setup.
func (s setup) String() string {
	flags := []string{fmt.Sprintf("-p %d -r %d --share %v", s.threads, s.seed, s.share)}
	for flag, on := range map[string]bool{"-f": s.free, "-a": s.all, "--deterministic": s.pace != racing} {
		if on {
			flags = append(flags, flag)
		}
	}
	slices.Sort(flags[1:])
	var names []string
	for _, strategy := range s.strategies {
		names = append(names, strategy.String())
	}
	if names != nil {
		flags = append(flags, "--strategies "+strings.Join(names, ","))
	}
	for _, edit := range s.edits.List() {
		flags = append(flags, "--"+edit.Name+"="+edit.Value)
	}
	if s.pace == interleaved && len(s.strategies) > 1 {
		flags = append(flags, "(interleaved)")
	}
	return strings.Join(flags, " ")
}
