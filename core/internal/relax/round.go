package relax

import (
	"math"
	"slices"

	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/rows"
)

// rounding is an equation Σ terms = right between natural numbers, from which mixed-integer
// rounding makes a cut. Gomory's cuts, zero-half cuts and those of aggregated rows differ
// only in the rows that they add up, and in the divisor.
type rounding struct {
	terms  []distance
	right  int64
	summed []multiple // the rows that it is made of
	split  sum        // see certifyRounding
}

// distance is coef times how far a column, or the left side of a row, is from one of its bounds.
type distance struct {
	coef  int64
	value float64
	index int32
	sign  int8 // the direction from that bound
	ofRow bool
}

// multiple is a row and its weight.
type multiple struct {
	weight int64
	row    int32
}

// activityOf returns the left side of a row in the solution.
func (c *cutter) activityOf(i int32) float64 {
	if len(c.activities) == 0 {
		for range c.rows {
			c.activities = append(c.activities, math.NaN())
		}
		c.s.Spend(len(c.rows) >> 3)
	}
	if math.IsNaN(c.activities[i]) {
		var activity float64
		for _, e := range c.rows[i].entries {
			activity += float64(float64(e.coef) * c.values[e.column])
		}
		c.activities[i] = activity
		c.s.Spend(len(c.rows[i].entries)>>2 + 1)
	}
	return c.activities[i]
}

// nearer returns the bound that is nearer a value, the direction from it, and the distance.
func nearer(lo, hi int64, value float64) (from int64, sign int8, far float64) {
	if 2*value >= float64(lo+hi) {
		return hi, -1, max(0, float64(hi)-value)
	}
	return lo, 1, max(0, value-float64(lo))
}

// slackOf returns how far a row is from its nearer side.
func (c *cutter) slackOf(i int32) float64 {
	_, _, slack := nearer(c.rows[i].lo, c.rows[i].hi, c.activityOf(i))
	return slack
}

// depthOf returns how far a column is from its nearer bound at the root.
func (c *cutter) depthOf(j int32) float64 {
	_, _, depth := nearer(c.columns[j].least, c.columns[j].most, c.values[j])
	return depth
}

// liesInside reports whether a column is far enough from its bounds to be worth a cut.
func (c *cutter) liesInside(j int32) bool { return c.depthOf(j) > c.grains[j] }

// finestParts is the inverse of the least fraction that is worth a cut.
const finestParts = 5000

// findGrains returns the least depth that counts, by column. A thousandth of a Boolean
// is mostly noise, but with a big M it lets through all that is wanted.
func (x *linearProgram) findGrains() []float64 {
	grains := slices.Repeat([]float64{isInside}, len(x.columns))
	for _, r := range x.rows {
		if len(r.entries) > longestRow/10 {
			continue
		}
		for _, e := range r.entries {
			grains[e.column] = max(min(grains[e.column], 1/float64(arith.Abs(e.coef))), 1.0/finestParts)
		}
	}
	return grains
}

// combine sets the equation to the sum of the rows, with each column and each slack
// counted from its nearer bound. It reports false if that might overflow.
func (c *cutter) combine(multiples []multiple) bool {
	var mass float64
	for _, m := range multiples {
		mass += float64(math.Abs(float64(m.weight)) * float64(c.rows[m.row].mass))
	}
	if mass >= rows.MaxMass/16 {
		return false
	}
	u := &c.sum
	c.terms, c.right, c.summed = c.terms[:0], 0, multiples
	for _, m := range multiples {
		r := &c.rows[m.row]
		from, sign, slack := nearer(r.lo, r.hi, c.activityOf(m.row))
		u.add(m.weight, r)
		if c.right += m.weight * from; r.lo < r.hi {
			c.terms = append(c.terms, distance{-m.weight * int64(sign), slack, m.row, sign, true})
		}
		c.s.Spend(len(r.entries)>>1 + 2)
	}
	u.collect()
	for _, e := range u.entries {
		col := &c.columns[e.column]
		from, sign, depth := nearer(col.least, col.most, c.values[e.column])
		if c.right -= e.coef * from; col.least < col.most {
			c.terms = append(c.terms, distance{e.coef * int64(sign), depth, e.column, sign, false})
		}
	}
	c.s.Spend(len(u.entries))
	return true
}

// complement counts a column of the equation from its other bound.
func (c *cutter) complement(t *distance) {
	width := c.columns[t.index].most - c.columns[t.index].least
	c.right -= t.coef * width
	t.coef, t.sign, t.value = -t.coef, -t.sign, float64(width)-t.value
}

func remainder(a, divisor int64) int64 { return a - arith.FloorDiv(a, divisor)*divisor }

// promise estimates the efficacy of the rounding by a divisor.
func (c *cutter) promise(divisor int64) float64 {
	rest := remainder(c.right, divisor)
	if rest == 0 || min(rest, divisor-rest) < divisor/finestParts {
		return 0
	}
	c.s.Spend(len(c.terms))
	// In Gomory's form the cut is Σ weight · distance ≥ 1.
	below, above, violation, squares := 1/float64(rest), 1/float64(divisor-rest), 1.0, 1.0
	for i := range c.terms {
		part := remainder(c.terms[i].coef, divisor)
		weight := min(float64(part)*below, float64(divisor-part)*above)
		violation, squares = violation-float64(weight*c.terms[i].value), squares+float64(weight*weight)
	}
	return violation / math.Sqrt(squares)
}

// round proposes the mixed-integer rounding of the equation by a divisor. No coefficient grows.
func (c *cutter) round(divisor int64) bool {
	u, rest := &c.sum, remainder(c.right, divisor)
	rounded := func(a int64) int64 {
		whole := arith.FloorDiv(a, divisor)
		return whole*(divisor-rest) + max(0, a-whole*divisor-rest)
	}
	u.bound = rounded(c.right)
	for _, t := range c.terms {
		switch coef := int64(t.sign) * rounded(t.coef); {
		case coef == 0:
		case t.ofRow:
			r := &c.rows[t.index]
			u.add(coef, r)
			u.bound += coef * t.from(r.lo, r.hi)
			c.s.Spend(len(r.entries) >> 1)
		default:
			u.addEntry(coef, t.index)
			u.bound += coef * t.from(c.columns[t.index].least, c.columns[t.index].most)
		}
	}
	c.s.Spend(len(c.terms))
	if c.log != nil {
		c.certifyRounding(divisor)
	}
	return c.proposeDerived()
}

func (t *distance) from(lo, hi int64) int64 {
	if t.sign < 0 {
		return hi
	}
	return lo
}
