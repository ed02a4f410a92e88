package main

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"example.com/portfolio/internal/draw"
	"example.com/portfolio/internal/model"
)

// largeWork is the ticks that one solve of a large model gets.
const largeWork = 1_000_000

func large(withGecode bool) game {
	return game{"large", draw.Large, randomSetup, compareWithin(largeWork, withGecode)}
}

// compareWithin returns a judge that needs no oracle. Instead each checked solution,
// whoever finds it, may refute what any solve has claimed.
func compareWithin(work int64, withGecode bool) func(*draw.Spec, setup, *tally) error {
	return func(spec *draw.Spec, s setup, tally *tally) error {
		in, err := build(spec)
		if err != nil || in.Check(spec.Hidden()) != nil {
			return errUndecided
		}
		c := comparison{in: in, spec: spec, tally: tally, work: work, known: [][]int64{spec.Hidden()}}
		return c.run(s, withGecode)
	}
}

type comparison struct {
	in      instance
	spec    *draw.Spec
	tally   *tally
	work    int64 // the ticks for each solve
	known   [][]int64
	answers []answer
}

func (c *comparison) run(s setup, withGecode bool) error {
	rng := rand.New(rand.NewPCG(s.seed, 3))
	s.all = true
	first, err := solve(c.in, s, c.known[0], s.each(c.work))
	if err != nil {
		return err
	}
	c.note(first)
	if err := c.solveDisguised(s, rng); err != nil {
		return fmt.Errorf("in disguise: %w", err)
	}
	if withGecode {
		if err := c.askGecode(); err != nil {
			return err
		}
	}
	best := c.best(rng)
	for _, a := range c.answers {
		if err := c.in.refute(&a, best); err != nil {
			return err
		}
		if err := c.refuteEnumeration(&a); err != nil {
			return err
		}
	}
	return nil
}

func (c *comparison) note(a answer) {
	c.tally.count(&a, true)
	c.answers, c.known = append(c.answers, a), append(c.known, a.solutions...)
}

// best returns one of the best known solutions.
func (c *comparison) best(rng *rand.Rand) []int64 {
	best := oneOf(rng, c.known...)
	for _, values := range c.known {
		if c.in.cost(values) < c.in.cost(best) {
			best = values
		}
	}
	return best
}

// solveDisguised plants the best solution so far, which guards a search for longest.
func (c *comparison) solveDisguised(s setup, rng *rand.Rand) error {
	replanted := c.spec.Clone()
	for x, v := range c.best(rng) {
		replanted.Vars[x].Hidden = v
	}
	disguised, place := replanted.Disguise(rng)
	s.seed++
	a, err := solve(must(build(disguised)), s, disguised.Hidden(), s.each(c.work))
	for i, values := range a.solutions {
		a.solutions[i] = make([]int64, len(place))
		for x, y := range place {
			a.solutions[i][x] = values[y]
		}
	}
	c.note(a)
	return err
}

func (c *comparison) askGecode() error {
	theirs, err := gecode(c.spec)
	if err != nil {
		return err
	}
	c.tally.byGecode++
	// The translation is loose in corners, so only what passes the check counts.
	checked := slices.DeleteFunc(theirs.solutions, func(values []int64) bool { return c.in.Check(values) != nil })
	c.known = append(c.known, checked...)
	if theirs.proved && len(checked) > 0 && slices.ContainsFunc(c.answers, func(ours answer) bool {
		if !ours.proved || len(ours.solutions) == 0 {
			return false
		} else if c.in.Goal == model.Satisfy {
			return len(c.outputs(checked)) == len(ours.solutions)
		}
		return c.in.cost(checked[len(checked)-1]) == c.in.cost(ours.solutions[len(ours.solutions)-1])
	}) {
		c.tally.agreed++
	}
	return nil
}

func (c *comparison) outputs(solutions [][]int64) map[string]bool {
	set := map[string]bool{}
	for _, values := range solutions {
		set[string(c.in.outputsOf(nil, values))] = true
	}
	return set
}

func (c *comparison) refuteEnumeration(a *answer) error {
	if !a.proved || c.in.Goal != model.Satisfy {
		return nil
	}
	found := c.outputs(a.solutions)
	for _, values := range c.known {
		if !found[string(c.in.outputsOf(nil, values))] {
			return fmt.Errorf("a solution is missing: %v", values)
		}
	}
	return nil
}

// each returns the work limit under which all threads together do the given work.
func (s setup) each(work int64) int64 {
	if s.pace == interleaved {
		return work
	}
	return work / int64(s.threads)
}
