package relax

import (
	"cmp"
	"math"
	"slices"

	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/engine"
	"example.com/portfolio/core/internal/relax/simplex"
)

// selection is the cuts that one round has proposed.
type selection struct {
	candidates []candidate
	counter    *int64 // of the separator that is running

	chosen   [][]simplex.Entry // by column: its part in the unit normals of the cuts chosen so far
	products []float64         // by chosen cut
}

type candidate struct {
	exactRow
	norm     float64
	efficacy float64 // the distance by which it cuts off the solution
	counter  *int64
}

const (
	leastEfficacy = 0.003
	mostParallel  = 0.9 // the cosine of two cuts of one round
	cutBits       = 14  // the precision of a cut
)

// densest returns the most entries that a derived cut may have.
func (c *cutter) densest() int { return 100 + c.named/8 }

// propose makes the sum a candidate, if the solution violates it, and clears it.
func (c *cutter) propose() bool {
	u := &c.sum
	u.collect()
	c.tighten()
	c.stateCut()
	c.shorten(cutBits)
	c.s.Spend(4 * len(u.entries))
	r := exactRow{entries: u.entries, hi: u.bound, sides: sides{upper: c.stateCut()}}
	u.bound, u.Premises = 0, nil
	c.measure(&r)
	return c.proposeRow(r)
}

// proposeDerived is propose for a sum of rows, which may be too dense to be worth it.
func (c *cutter) proposeDerived() bool {
	before := len(c.candidates)
	if c.propose() && len(c.candidates[before].entries) > c.densest() {
		c.candidates = c.candidates[:before]
	}
	return len(c.candidates) > before
}

// tighten drops the columns of the collected sum that the root has fixed, and lowers each
// coefficient that exceeds what the sum can be violated by.
func (c *cutter) tighten() {
	u := &c.sum
	excess := -u.bound
	for _, e := range u.entries {
		excess += max(e.coef*c.columns[e.column].least, e.coef*c.columns[e.column].most)
	}
	kept := u.entries[:0]
	for _, e := range u.entries {
		col, coef := &c.columns[e.column], e.coef
		if col.least == col.most || excess <= 0 {
			coef = 0
		} else if arith.Abs(coef) > excess {
			coef = excess * int64(cmp.Compare(coef, 0))
		}
		if u.bound -= max((e.coef-coef)*col.least, (e.coef-coef)*col.most); coef != 0 {
			kept = append(kept, exactEntry{coef, e.column})
		}
	}
	u.entries = kept
}

// proposeRow makes a copy of r a candidate, if the solution violates it.
func (c *cutter) proposeRow(r exactRow) bool {
	var squares, activity float64
	for _, e := range r.entries {
		squares += float64(float64(e.coef) * float64(e.coef))
		activity += float64(float64(e.coef) * c.values[e.column])
	}
	norm, violation := math.Sqrt(squares), activity-float64(r.hi)
	if c.log != nil && r.upper == nil || r.mass > maxRowMass || len(r.entries) == 0 || violation <= max(leastEfficacy*norm, 1e-6*float64(r.mass)) {
		return false
	}
	r.entries = slices.Clone(r.entries)
	c.candidates = append(c.candidates, candidate{r, norm, violation / norm, c.counter})
	return true
}

// addBest adds the deepest candidates that point different ways, and reports whether there were any.
func (c *cutter) addBest(most int) bool {
	if len(c.candidates) == 0 {
		return false
	}
	if c.chosen == nil {
		c.chosen = make([][]simplex.Entry, len(c.columns))
	}
	slices.SortStableFunc(c.candidates, func(p, q candidate) int { return cmp.Compare(q.efficacy, p.efficacy) })
	first := len(c.cuts)
	c.products = c.products[:0]
	for k := 0; k < len(c.candidates) && len(c.products) < most; k++ {
		if cut := &c.candidates[k]; !c.isParallel(cut) {
			c.choose(cut)
		}
	}
	for _, i := range c.cuts[first:] {
		for _, e := range c.rows[i].entries {
			c.chosen[e.column] = c.chosen[e.column][:0]
		}
	}
	clear(c.candidates)
	c.candidates = c.candidates[:0]
	c.spend(c.s)
	return true
}

func (c *cutter) isParallel(cut *candidate) bool {
	clear(c.products)
	work := len(c.products)
	for _, e := range cut.entries {
		work += 4 + len(c.chosen[e.column])
		for _, other := range c.chosen[e.column] {
			c.products[other.Index] += float64(float64(e.coef) * other.Value)
		}
	}
	c.s.Spend(work >> 3)
	return slices.ContainsFunc(c.products, func(product float64) bool { return product > mostParallel*cut.norm })
}

func (c *cutter) choose(cut *candidate) {
	for _, e := range cut.entries {
		c.chosen[e.column] = append(c.chosen[e.column], simplex.Entry{Index: int32(len(c.products)), Value: float64(e.coef) / cut.norm})
	}
	if engine.Checked && c.loadRow(&cut.exactRow) {
		c.rx.pool.Check(&c.rx.row)
	}
	c.products = append(c.products, 0)
	c.s.Counters.RelaxationCuts++
	*cut.counter++
	c.addCut(cut.exactRow)
}
