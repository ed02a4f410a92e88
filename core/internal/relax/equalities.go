package relax

import "example.com/portfolio/core/internal/engine"

// equality is condition ⇒ x = y + offset, as an element or a reification gives. Its rows
// with a big M say little. If both sides have value literals, then x and y must be as
// likely to take each value, except for how likely the condition is to fail.
type equality struct {
	condition engine.Lit
	x, y      engine.Var
	offset    int64
}

// equalityFinder pairs the two rows of each equality.
type equalityFinder struct {
	halves map[equality]bool
	found  []equality
}

func newEqualityFinder() *equalityFinder { return &equalityFinder{halves: map[equality]bool{}} }

const mostValues, mostEqualities = 256, 100_000

func (f *equalityFinder) note(s *engine.Analysis, q *engine.Inequality) {
	if len(q.If) != 1 || len(q.Terms) != 2 || len(q.Indicators) > 0 || !s.IsBool(q.If[0].Var) || len(f.found)+len(f.halves) > mostEqualities {
		return
	}
	for _, t := range q.Terms {
		lo, hi := s.Min(t.Var), s.Max(t.Var)
		if t.Coef != 1 || s.IsBool(t.Var) || lo == hi || hi-lo > mostValues {
			return
		}
		if _, named := s.FindEquals(t.Var, lo); !named {
			return
		}
	}
	x, y := min(q.Terms[0].Var, q.Terms[1].Var), max(q.Terms[0].Var, q.Terms[1].Var)
	half := equality{engine.Lit(q.If[0].Var), x, y.Neg(), q.Bound}
	if other := (equality{half.condition, x.Neg(), y, -q.Bound}); f.halves[other] {
		delete(f.halves, other)
		f.found = append(f.found, half)
	} else {
		f.halves[half] = true
	}
	s.Spend(8)
}

func (c *cutter) separateEqualities() {
	for _, e := range c.equalities {
		c.s.Spend(1)
		if holds, ok := c.literalFor(c.s, e.condition); ok && holds != never && c.truthOf(holds) > isInside {
			c.separateSurplus(holds, e.x, e.y, e.offset)
			c.separateSurplus(holds, e.y, e.x, -e.offset)
		}
	}
}

func (c *cutter) truthOf(l literal) float64 {
	if l < 0 {
		return float64(never - l)
	}
	return c.valueOf(l)
}

// separateSurplus proposes Σ ([x = v] − [y = v − offset]) ≤ 1 − holds, over the values that add to it.
func (c *cutter) separateSurplus(holds literal, x, y engine.Var, offset int64) {
	c.items = c.items[:0]
	surplus := c.truthOf(holds) - 1
	for v := c.s.RootMin(x); v <= c.s.RootMax(x); v++ {
		ours, ok := c.valueLiteral(c.s, x, v)
		if c.s.Spend(1); !ok || c.truthOf(ours) < tolerance {
			continue
		}
		if theirs, ok := c.valueLiteral(c.s, y, v-offset); ok && c.truthOf(ours) > c.truthOf(theirs)+tolerance {
			c.items = append(c.items, item{weight: 1, lit: ours}, item{weight: -1, lit: theirs})
			surplus += c.truthOf(ours) - c.truthOf(theirs)
		}
	}
	if surplus > isInside {
		c.sum.bound = 1
		c.sum.addLiteral(1, holds)
		for _, p := range c.items {
			c.sum.addLiteral(p.weight, p.lit)
		}
		c.propose()
	}
}
