package main

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"example.com/portfolio/internal/draw"
	"example.com/portfolio/internal/model"
)

var unbounded = game{"unbounded", draw.Unbounded, stagedSetup, judgeUnbounded}

// stagedSetup mostly goes through package worker, which alone goes on past the first clamp.
func stagedSetup(rng *rand.Rand) setup {
	s := randomSetup(rng)
	if s.pace == interleaved && rng.IntN(4) > 0 {
		s.pace = lockstep
	}
	if rng.IntN(2) == 0 { // or no search would last until its first study
		s.edits = must(s.edits.With("stall-ticks", oneOf(rng, "1", "20000")))
	}
	return s
}

// judgeUnbounded lets brute force search the variables' boxes. Every solution of the solver is checked, and
// no proof may exclude one of brute force. Where the boxes hold all solutions, that decides every claim.
func judgeUnbounded(spec *draw.Spec, s setup, tally *tally) error {
	boxed := spec.Clone()
	for i, v := range boxed.Vars {
		if v.Box != nil {
			boxed.Vars[i].Domain = v.Domain.Intersect(v.Box)
		}
	}
	in, err := build(spec)
	if err != nil {
		return errUndecided
	}
	t, ok := bruteForce(must(build(boxed)), rand.New(rand.NewPCG(s.seed, 2)))
	if !ok {
		return errUndecided
	}
	s.all = s.all && len(t.outputs) <= mostSolutions
	a, err := solve(in, s, t.best, smallWork/8)
	if err != nil && strings.Contains(err.Error(), "solver's range") {
		return errUndecided
	} else if err != nil {
		return err
	}
	tally.count(&a, t.best != nil)
	if err := in.refute(&a, t.best); err != nil || !a.proved || !s.all || in.Goal != model.Satisfy {
		return err
	}
	for _, values := range a.solutions {
		delete(t.outputs, string(in.outputsOf(nil, values)))
	}
	if len(t.outputs) > 0 {
		return fmt.Errorf("wrongly complete: %d solutions are missing", len(t.outputs))
	}
	return nil
}
