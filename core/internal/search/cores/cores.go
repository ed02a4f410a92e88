// Package cores optimises by unsatisfiable cores.
package cores

import (
	"cmp"
	"math"
	"slices"

	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/search"
	"example.com/portfolio/core/internal/search/bisect"
	"example.com/portfolio/core/internal/tracing"
	"example.com/portfolio/internal/exchange"
)

// coreGuided assumes that the terms of the cost have their least values. Each set
// of them that cannot, a core, raises the proven bound (Gange and others,
// "Core-guided and core-boosted search for CP", 2020). The heaviest terms come
// first. A round gathers cores until it finds a solution or runs out of conflicts,
// and then probes how low each new sum can be.
type coreGuided struct {
	search.Passive
	search.Setting
	sum     costSum
	stratum int64 // the least weight that is assumed
	task    coreTask
	ends    int64 // in conflicts

	exclusions *exclusions // nil once they are used up

	core   []engine.Atom
	tries  int          // to shrink the core, that are left
	probes []engine.Var // the terms to probe; the last is first
	stride int64        // how far above its least value that one is assumed to be
	atoms  []engine.Atom
}

// coreTask is what the assumptions are for.
type coreTask uint8

const (
	planning coreTask = iota // there are none, and the store is at the root
	pairing
	gathering
	shrinking
	probing
)

const mostShrinks = 32

// New returns the method, or bisection where the cost is no sum.
func New(s search.Setting) search.Method {
	sum, fits := newCostSum(s.Program, s.Store)
	if !fits || len(sum.terms) < 2 {
		return bisect.New(s)
	}
	sum.rotate(s.Random.IntN(len(sum.terms))) // so that copies meet other cores
	c := &coreGuided{Setting: s, sum: sum, stratum: math.MaxInt64}
	if s.Options.CoreAtMostOne {
		c.sum.spreadPenalties(s.Store)
		c.exclusions = newExclusions(&c.sum, s.Store)
	}
	if log := tracing.Of(s.Store.Analysis()); log != nil {
		c.sum.costProof = costProof{log: log, cost: s.Program.Cost}
		c.sum.certify(s.Store, log.CostPremises...)
	}
	return c
}

func (c *coreGuided) Improved(_ *exchange.Solution, own bool) {
	if own && c.task != planning {
		c.giveUp()
	}
}

func (c *coreGuided) Step() bool {
	switch {
	case c.task == planning:
		c.plan()
	case c.task == pairing:
		if !c.DecideAssumption() {
			c.exclusions.noteProbe(c.Store)
			c.start(planning, 0)
		}
	case c.task == shrinking:
		// Only propagation is asked whether the smaller set is a core.
		if !c.DecideAssumption() {
			c.shrink()
		}
	case c.Store.Counters.Failures >= c.ends:
		c.giveUp()
	default:
		return false
	}
	return true
}

func (c *coreGuided) start(task coreTask, conflicts int64, assumed ...engine.Atom) {
	c.task, c.ends = task, arith.SatAdd(c.Store.Counters.Failures, conflicts)
	c.Assume(assumed...)
}

// plan does one thing at the root, so that each finds a fixpoint.
func (c *coreGuided) plan() {
	store := c.Store
	switch {
	case len(c.core) > 0:
		if sum, ok := c.sum.relax(store, c.core, len(c.core)-1); ok {
			c.sum.term(sum).waiting = true
			store.Counters.Cores++
		}
		c.core = c.core[:0]
	case c.exclusions != nil:
		c.useExclusions()
	case c.harden():
	case len(c.probes) > 0:
		x := c.probes[len(c.probes)-1]
		if store.Fixed(x) {
			c.endProbe()
			return
		}
		c.stride = min(c.stride, (store.Max(x)-store.Min(x))/2)
		c.start(probing, int64(c.Options.ProbeConflicts)/4, engine.AtMost(x, store.Min(x)+c.stride))
	default:
		c.gather()
	}
}

// useExclusions probes one more term or, after the last, relaxes one more clique. Its sum is
// assumed at once, and not probed: one term of a clique can nearly always be at its best.
func (c *coreGuided) useExclusions() {
	if a, ok := c.exclusions.nextProbe(c.Store); ok {
		c.start(pairing, 0, a)
	} else if c.atoms = c.exclusions.nextClique(c.atoms[:0], &c.sum, c.Store); len(c.atoms) == 0 {
		c.exclusions = nil
	} else if _, ok := c.sum.relax(c.Store, c.atoms, 1); ok {
		c.Store.Counters.Cores++
	}
}

// harden bounds the cost by its terms, and each term by what the incumbent leaves
// it. It reports whether that told the store anything.
func (c *coreGuided) harden() bool {
	store, before := c.Store, c.Store.Now()
	least := c.sum.least(store)
	if c.Assert(c.Program.Cost.AtLeast(least)); store.Now() != before || store.Infeasible() {
		return true
	}
	room := c.Program.Cost.Max(store) - least
	for _, t := range c.sum.terms {
		if t.weight > 0 && t.weight*(store.Max(t.x)-store.Min(t.x)) > room {
			store.Lower(t.x, store.Min(t.x)+room/t.weight, engine.Given)
		}
	}
	return store.Now() != before
}

func (c *coreGuided) gather() {
	store, complete := c.Store, true
	c.atoms = c.atoms[:0]
	for _, t := range c.sum.terms {
		switch {
		case t.weight == 0 || store.Fixed(t.x):
		case t.waiting || t.weight < c.stratum:
			complete = false
		default:
			c.atoms = append(c.atoms, engine.AtMost(t.x, store.Min(t.x)))
		}
	}
	if len(c.atoms) == 0 && !complete {
		c.endRound()
		return
	}
	store.Spend(4 * len(c.atoms))
	weight := func(a engine.Atom) int64 { return c.sum.term(a.Var).weight }
	slices.SortStableFunc(c.atoms, func(a, b engine.Atom) int { return cmp.Compare(weight(b), weight(a)) })
	conflicts := int64(c.Options.ProbeConflicts)
	if complete {
		conflicts = math.MaxInt64
	}
	c.start(gathering, conflicts, c.atoms...)
}

// endRound lets the new sums in or, if there are none, the next lighter terms.
func (c *coreGuided) endRound() {
	var heaviest int64
	for i := range c.sum.terms {
		t := &c.sum.terms[i]
		if t.waiting {
			t.waiting, c.probes = false, append(c.probes, t.x)
		} else if t.weight < c.stratum && !c.Store.Fixed(t.x) {
			heaviest = max(heaviest, t.weight)
		}
	}
	if len(c.probes) == 0 {
		c.stratum = heaviest/2 + 1
	}
}

func (c *coreGuided) endProbe() { c.probes, c.stride = c.probes[:len(c.probes)-1], 0 }

// giveUp ends a task whose assumptions were not refuted.
func (c *coreGuided) giveUp() {
	task := c.task
	c.start(planning, 0)
	switch {
	case task == gathering:
		c.endRound()
	case task == probing && c.stride > 1:
		c.stride /= 4
	case task == probing:
		c.endProbe()
	}
}

func (c *coreGuided) Refuted(i int) {
	if c.task == pairing {
		c.start(planning, 0)
		return
	}
	if c.task == probing {
		c.stride = 2*c.stride + 1
		c.start(planning, 0)
		return
	}
	// The refuted term may be well above what was assumed of it.
	risen := c.Store.Lowest(c.Assumption(i).Var.Neg())
	c.core = append(c.Store.Culprits(c.core[:0], risen), risen.Not())
	if c.sum.log != nil {
		c.sum.log.Forbid(c.core...)
	}
	if c.task == gathering {
		c.tries = mostShrinks
	}
	if len(c.core) == 1 {
		c.Assert(risen)
		c.core, c.probes = c.core[:0], append(c.probes, risen.Var)
		c.start(planning, 0)
		return
	}
	c.tries = min(c.tries, len(c.core))
	c.shrink()
}

// shrink tries the core without its first atom, which goes to the end. What is
// left is assumed in reverse, so that other atoms get the chance to be implied.
func (c *coreGuided) shrink() {
	if c.tries == 0 {
		c.start(planning, 0)
		return
	}
	c.tries--
	c.atoms = append(c.atoms[:0], c.core[1:]...)
	c.core = append(c.core[1:], c.core[0])
	slices.Reverse(c.atoms)
	c.start(shrinking, 0, c.atoms...)
}
