package main

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"example.com/portfolio/internal/brute"
	"example.com/portfolio/internal/draw"
	"example.com/portfolio/internal/model"
)

const (
	bruteSteps    = 20_000
	mostSolutions = 200            // that are enumerated
	smallWork     = 2_000_000      // ticks, far more than a small model needs
	mostWork      = 20 * smallWork // unless it tries each value of its objective in turn
	// Past safeValue the solver may refuse a model, or decline to claim a proof.
	safeValue = 1 << 60
)

// drawSmall gives a share of the small models the shapes that presolve looks for.
func drawSmall(rng *rand.Rand) *draw.Spec {
	if rng.IntN(7) == 0 {
		return draw.Patterned(rng)
	}
	return draw.Small(rng)
}

// errUndecided says that a trial was too large for its oracle.
var errUndecided = errors.New("undecided")

// truth is what brute force has found.
type truth struct {
	outputs map[string]bool // of the solutions, up to one more than mostSolutions
	best    []int64         // one of the best solutions, at random
}

func (in instance) outputsOf(key []byte, values []int64) []byte {
	for _, x := range in.Outputs {
		key = binary.AppendVarint(key, values[x])
	}
	return key
}

func bruteForce(in instance, rng *rand.Rand) (t truth, ok bool) {
	t.outputs = map[string]bool{}
	var key []byte
	ties := 0
	ok = brute.Solve(in.Model, bruteSteps, func(values []int64) {
		if in.Goal == model.Satisfy && len(t.outputs) <= mostSolutions {
			if key = in.outputsOf(key[:0], values); !t.outputs[string(key)] {
				t.outputs[string(key)] = true
			}
		}
		if t.best != nil && in.cost(values) > in.cost(t.best) {
			return
		} else if t.best != nil && in.cost(values) < in.cost(t.best) {
			ties = 0
		}
		if ties++; rng.IntN(ties) == 0 {
			t.best = append(t.best[:0], values...)
		}
	})
	if t.best == nil && ties > 0 {
		t.best = []int64{}
	}
	return t, ok
}

// judgeSmall compares the solver with brute force.
func judgeSmall(spec *draw.Spec, s setup, tally *tally) error {
	in, err := build(spec)
	if err != nil {
		return errUndecided
	}
	return in.compareWithBruteForce(s, tally)
}

// isExtreme reports whether some variable may lie past safeValue.
func (in instance) isExtreme() bool {
	for x := range model.Var(in.NumVars()) {
		if !model.Range(-safeValue, safeValue).Includes(in.Domain(x)) {
			return true
		}
	}
	return false
}

// searchesWidely reports whether the search is bound to start with a variable whose
// values, tried one after another, may be more than the work allows.
func (in instance) searchesWidely(enumerates bool) bool {
	isWide := func(x model.Var) bool { return in.Domain(x).Size() > 1000 }
	return enumerates && slices.ContainsFunc(in.Outputs, isWide) ||
		slices.ContainsFunc(in.Search.Phases, func(phase model.Phase) bool { return slices.ContainsFunc(phase.Vars, isWide) })
}

func (in instance) compareWithBruteForce(s setup, tally *tally) error {
	t, ok := bruteForce(in, rand.New(rand.NewPCG(s.seed, 2)))
	if !ok {
		return errUndecided
	}
	s.all = s.all && len(t.outputs) <= mostSolutions
	enumerates := s.all && in.Goal == model.Satisfy
	a, err := solve(in, s, t.best, smallWork)
	if err == nil && a.timedOut && !in.searchesWidely(enumerates) && (in.Goal == model.Satisfy || s.isComplete()) {
		a, err = solve(in, s, t.best, mostWork)
	}
	if err != nil {
		if in.isExtreme() && strings.Contains(err.Error(), "solver's range") {
			return errUndecided
		}
		return err
	}
	tally.count(&a, t.best != nil)
	if err := in.refute(&a, t.best); err != nil {
		return err
	}
	switch {
	case a.proved && enumerates && len(a.solutions) != len(t.outputs):
		return fmt.Errorf("wrong count: %d solutions, not %d", len(a.solutions), len(t.outputs))
	case a.proved, a.clamped && in.isExtreme(), in.Goal == model.Satisfy && !enumerates && len(a.solutions) > 0:
		return nil
	case in.Goal != model.Satisfy && !s.isComplete():
		return nil
	case a.timedOut && in.searchesWidely(enumerates):
		return errUndecided
	case a.timedOut:
		return errors.New("it does not finish")
	}
	return errors.New("it stops without an answer")
}

// refute checks an answer by itself, and against a known solution, which may be nil.
func (in instance) refute(a *answer, known []int64) error {
	seen := map[string]bool{}
	for i, values := range a.solutions {
		if err := in.Check(values); err != nil {
			return fmt.Errorf("a false solution: %w", err)
		}
		key := string(in.outputsOf(nil, values))
		if in.Goal == model.Satisfy && seen[key] {
			return fmt.Errorf("a repeated solution: %v", values)
		} else if in.Goal != model.Satisfy && i > 0 && in.cost(values) >= in.cost(a.solutions[i-1]) {
			return fmt.Errorf("a solution that is no better: %v", values)
		}
		seen[key] = true
	}
	switch {
	case known == nil:
	case a.proved && len(a.solutions) == 0:
		return fmt.Errorf("wrongly unsatisfiable: %v is a solution", known)
	case a.proved && in.cost(known) < in.cost(a.solutions[len(a.solutions)-1]):
		return fmt.Errorf("wrongly optimal: %v beats %v", known, a.solutions[len(a.solutions)-1])
	case in.Goal != model.Satisfy && in.cost(known) < a.bound:
		return fmt.Errorf("a wrong bound: %v costs less than %d", known, a.bound)
	}
	return nil
}
