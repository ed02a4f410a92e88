package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"math/big"
	"math/rand/v2"
	"strings"

	"example.com/portfolio/core"
	"example.com/portfolio/fzn"
	"example.com/portfolio/internal/model"
	"example.com/portfolio/internal/stats"
	"example.com/portfolio/worker"
)

// floatTrial is a model with floats, and what the rationals say of it.
type floatTrial struct {
	*floatModel
	text      string
	sign      int64 // of the objective in the cost, or 0
	isExact   bool  // the objective is
	outputs   map[string]bool
	least     *big.Rat // of the cost
	unbounded bool
}

func newFloatTrial(rng *rand.Rand) floatTrial {
	t := floatTrial{floatModel: drawFloats(rng), sign: oneOf[int64](rng, -1, 0, 1), outputs: map[string]bool{}}
	objective := oneOf(rng, oneOf(rng, t.floats...), t.floats[len(t.floats)-1], t.integers[0])
	t.isExact = !t.huge && (t.areExact(objective) || objective == t.integers[0])
	goal := map[int64]string{-1: "maximize " + nameOf(objective), 0: "satisfy", 1: "minimize " + nameOf(objective)}[t.sign]
	search := ""
	if rng.IntN(4) == 0 {
		search = fmt.Sprintf(":: float_search([%s, %s], 0.01, smallest, %s) ", nameOf(oneOf(rng, t.floats...)),
			nameOf(oneOf(rng, t.floats...)), oneOf(rng, "indomain_split", "indomain_reverse_split"))
	}
	t.text = t.declarations.String() + t.constraints.String() + "solve " + search + goal + ";\n"
	for _, w := range t.worlds {
		least, feasible := w.infimum(w.values[objective].times(big.NewRat(t.sign, 1)))
		if !feasible {
			continue
		}
		if t.unbounded = t.unbounded || least == nil; least != nil && (t.least == nil || least.Cmp(t.least) < 0) {
			t.least = least
		}
		t.outputs[t.key(func(x int) float64 {
			f, _ := w.values[x][0].Float64()
			return f
		})] = true
	}
	return t
}

func (t floatTrial) key(value func(x int) float64) (key string) {
	for _, x := range t.printed {
		key += fmt.Sprint(value(x), " ")
	}
	return key
}

// judge solves the model. With curves or huge numbers, the tolerance may admit more than
// the rationals do, and the solver may decline a proof, but it must never deny a solution.
func (t floatTrial) judge(s setup, work int64, tally *tally) error {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	problem, err := fzn.Read(ctx, strings.NewReader(t.text), "drawn")
	if err != nil {
		return err
	}
	found := map[string]int{}
	result, err := worker.Solve(ctx, problem.Model(), worker.Options{
		Threads: s.threads, Strategies: s.strategies, Config: core.Config(s.edits), Share: s.share, Free: s.free,
		Seed: s.seed, All: s.all, Deterministic: s.pace != racing, WorkLimit: work,
		OnSolution: func(solution core.Solution) error {
			found[t.key(func(x int) float64 {
				if f, ok := problem.FloatVar(nameOf(x)); ok {
					return solution.Float(f)
				}
				n, _ := problem.Var(nameOf(x))
				return float64(solution.Value(n))
			})]++
			return nil
		},
	})
	if err := errors.Join(append(result.Faults, err, ctx.Err())...); err != nil {
		return err
	}
	proved, loose := result.Status != core.Unknown && result.Status != core.Satisfied, t.hasCurve || t.huge
	tally.count(&answer{proved: proved, counters: *stats.Open((*stats.Handle)(&result.Stats))}, len(t.outputs) > 0)
	for key, times := range found {
		if !t.outputs[key] && !loose {
			return fmt.Errorf("a false solution: %s", key)
		} else if t.sign == 0 && times > 1 {
			return fmt.Errorf("a repeated solution: %s", key)
		}
	}
	for key := range t.outputs {
		if result.Status == core.Unsatisfiable || result.Status == core.AllSolutions && found[key] == 0 {
			return fmt.Errorf("wrongly %v: %s is a solution", result.Status, key)
		}
	}
	if t.sign != 0 && len(t.outputs) > 0 {
		if err := t.judgeCost(result, loose); err != nil {
			return err
		}
	}
	oneIsEnough := result.Solutions > 0 && (t.sign == 0 && !s.all || t.unbounded)
	if proved || loose || oneIsEnough || t.sign != 0 && !s.isComplete() {
		return nil
	}
	if result.PathTicks >= work && work < mostWork {
		return t.judge(s, mostWork, tally)
	}
	return fmt.Errorf("it stops without an answer: %v", result.Warnings)
}

func (t floatTrial) judgeCost(result worker.Result, loose bool) error {
	if t.unbounded {
		if result.HasBound {
			return fmt.Errorf("a wrong bound: %v, of an unbounded objective", result.FloatBound)
		}
		return nil
	}
	least, _ := t.least.Float64()
	slack := 1.01 * model.DefaultTolerance * max(1, math.Abs(least))
	if t.isExact {
		slack = 0
	}
	switch {
	case result.HasBound && float64(t.sign)*result.FloatBound > least+slack:
		return fmt.Errorf("a wrong bound: %v, when the least cost is %v", result.FloatBound, least)
	case result.Solutions > 0 && !loose && float64(t.sign)*result.Best.FloatObjective() < least-slack:
		return fmt.Errorf("a false solution: %v, when the least cost is %v", result.Best.FloatObjective(), least)
	}
	return nil
}

// huntFloats judges models from consecutive seeds. They are small enough not to need shrinking.
func huntFloats(seed uint64, models, mostFailures int, adjust func(*setup), log io.Writer) (t tally) {
	for ; t.models < models && t.failures < mostFailures; seed++ {
		rng := rand.New(rand.NewPCG(seed, 0))
		trial, s := newFloatTrial(rng), randomSetup(rng)
		if adjust != nil {
			adjust(&s)
		}
		t.models++
		if fault := trial.judge(s, smallWork, &t); fault != nil {
			t.failures++
			fmt.Fprintf(log, "%% float model %d: %s\n%% %v\n%s\n", seed, strings.ReplaceAll(brief(fault), "\n", "\n% "), s, trial.text)
		}
	}
	return t
}
