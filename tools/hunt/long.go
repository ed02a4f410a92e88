package main

import (
	"math/rand/v2"

	"example.com/portfolio/internal/draw"
	"example.com/portfolio/internal/model"
	"example.com/portfolio/strategies"
)

// longWork lets the last worker of the default portfolio join on one thread, and
// the rounds of lockstep and the spells of the linear analysis grow.
const longWork = 100_000_000

// long is the large game for the few models that outlast it. They reach what the
// solver does only late in a run.
func long(withGecode bool) game {
	return game{"long", drawHard, longSetup, compareWithin(longWork, withGecode)}
}

// drawHard returns a large model that plain clause learning does not finish quickly.
func drawHard(rng *rand.Rand) *draw.Spec {
	plain := setup{strategies: must(strategies.ParseList("lcg+free")), threads: 1, all: true}
	// An enumeration is easily long, but starts all its workers at once.
	mayEnumerate := rng.IntN(8) == 0
	for {
		spec := draw.Large(rng)
		if spec.Goal == model.Satisfy && !mayEnumerate {
			continue
		}
		// A model that shows a fault is kept too, for the judge to find it again.
		if a, err := solve(must(build(spec)), plain, spec.Hidden(), 2*largeWork); err != nil || a.timedOut {
			return spec
		}
	}
}

// longSetup often has the default portfolio on few threads, so that workers join late.
func longSetup(rng *rand.Rand) setup {
	s := randomSetup(rng)
	if rng.IntN(2) == 0 {
		s.strategies, s.threads, s.free, s.pace = nil, 1+rng.IntN(2), true, oneOf(rng, lockstep, lockstep, racing)
	}
	return s
}
