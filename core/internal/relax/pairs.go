package relax

import "example.com/portfolio/core/internal/engine"

// Two literals may exclude each other although neither makes the other false. Probing all
// pairs would cost too much, so only those are tried that a violated clique lacks.

// pairing is the state of that search.
type pairing struct {
	pairCredit int64 // the ticks that it may still take in this round
	tried      map[[2]literal]bool
	partners   []literal
	atoms      []engine.Atom
}

// fundPairs begins a round. Its credit is small, and grows with each pair that it finds.
func (c *cutter) fundPairs() {
	if c.rx.options.PairProbes {
		c.pairCredit = c.solveTicks / 16
	}
}

// probePartners probes a member of a clique with the best of the items that are not marked
// as its conflicts, if the others are not worth what is needed. It marks those that fail.
func (c *cutter) probePartners(member literal, items []item, need float64) {
	const mostPartners = 3
	c.partners, c.atoms = c.partners[:0], c.atoms[:0]
	var hoped float64
	for _, p := range items {
		if p.value <= tolerance {
			break
		}
		if c.marks[p.lit] == c.mark {
			need -= p.value
		} else if len(c.partners) < mostPartners && !c.tried[pairOf(member, p.lit)] {
			c.partners, c.atoms, hoped = append(c.partners, p.lit), append(c.atoms, c.atomOf(p.lit)), hoped+p.value
		}
	}
	a := c.atomOf(member)
	if need < 0 || hoped <= need || c.isLate() || c.conflicts[member] == nil || c.s.Holds(a) || c.s.Holds(a.Not()) {
		return
	}
	if c.tried == nil {
		c.tried = map[[2]literal]bool{}
	}
	for _, l := range c.partners {
		c.tried[pairOf(member, l)] = true
	}
	c.pairCredit += c.s.Counters.Ticks
	c.s.ProbePairs(a, c.atoms, func(k int) {
		l := c.partners[k]
		c.conflicts[member], c.accusers[l], c.marks[l] = append(c.conflicts[member], l), append(c.accusers[l], member), c.mark
		c.s.Counters.ExclusivePairs++
		c.pairCredit += 4 * ticksPerFind
		c.reward()
	})
	c.pairCredit -= c.s.Counters.Ticks
}

func pairOf(l, m literal) [2]literal { return [2]literal{min(l, m), max(l, m)} }
