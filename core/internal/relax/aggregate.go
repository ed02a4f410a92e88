package relax

import (
	"math"
	"slices"

	"example.com/portfolio/core/internal/arith"
	"example.com/portfolio/core/internal/relax/simplex"
)

// aggregation is the state of the search for rounding cuts, after Marchand and Wolsey (2001):
// wide columns that lie between their bounds are eliminated one by one by tight rows, and
// each sum on the way is rounded.
type aggregation struct {
	multiples, substituted []multiple
	tightRows              [][]int32 // by wide column that lies between its bounds
	variableBound          []int32   // by wide column: 1 + the nearest row that bounds it by one Boolean, or 0
	divisors               []int64
	nextSeed               int
}

const (
	mostAggregations = 5
	longestRow       = 1000
	isInside         = 0.01 // the depth from which a column is not at its bound, as a rule
)

func (c *cutter) separateAggregations() {
	c.roundDualRow()
	seeds := c.indexTightRows()
	for range seeds {
		c.nextSeed = (c.nextSeed + 1) % len(seeds)
		if c.aggregate(seeds[c.nextSeed]); c.isLate() {
			return
		}
	}
}

// roundDualRow rounds the sum of rows that proves the bound, without those that define the
// objective. Where costs are alike, that says how many things must be paid for.
func (c *cutter) roundDualRow() {
	const mass = 1 << 40
	multipliers := slices.DeleteFunc(c.solver.Multipliers(simplex.Optimal), func(m simplex.Entry) bool {
		return slices.ContainsFunc(c.rows[m.Index].entries, func(e exactEntry) bool { return e.column == objectiveColumn })
	})
	if scale := mass / c.massOf(multipliers); scale < math.MaxFloat64 && c.combineScaled(multipliers, scale) {
		c.roundBest()
	}
}

// isUsable reports whether sparse cuts may be made from a row.
func (c *cutter) isUsable(i int32) bool {
	entries := c.rows[i].entries
	const shortObjectiveRow = 3
	return len(entries) > 0 && len(entries) <= longestRow &&
		(len(entries) <= shortObjectiveRow || !slices.ContainsFunc(entries, func(e exactEntry) bool { return e.column == objectiveColumn }))
}

// indexTightRows lists the rows by their wide columns, and returns those to start from.
func (c *cutter) indexTightRows() (seeds []int32) {
	if c.tightRows == nil {
		c.tightRows, c.variableBound = make([][]int32, len(c.columns)), make([]int32, len(c.columns))
	}
	for j := range c.tightRows {
		c.tightRows[j], c.variableBound[j] = c.tightRows[j][:0], 0
	}
	c.s.Spend(len(c.columns)>>2 + c.entries>>2)
	for i := range int32(len(c.rows)) {
		if !c.isUsable(i) || c.noteVariableBound(i) {
			continue
		}
		r, greatest, inside, plain := &c.rows[i], int64(0), false, true
		for _, e := range r.entries {
			greatest, inside = max(greatest, arith.Abs(e.coef)), inside || c.liesInside(e.column)
			plain = plain && c.columns[e.column].Width() == 1 && arith.Abs(e.coef) == 1
		}
		if plain || !inside || c.slackOf(i) > 0.1*float64(greatest) {
			continue
		}
		seeds = append(seeds, i)
		for _, e := range r.entries {
			if c.columns[e.column].Width() > 1 && c.liesInside(e.column) {
				c.tightRows[e.column] = append(c.tightRows[e.column], i)
			}
		}
	}
	return seeds
}

// noteVariableBound reports whether a row ties one wide column to one Boolean.
func (c *cutter) noteVariableBound(i int32) bool {
	if len(c.rows[i].entries) != 2 {
		return false
	}
	wide, boolean := c.rows[i].entries[0], c.rows[i].entries[1]
	if c.columns[wide.column].Width() == 1 {
		wide, boolean = boolean, wide
	}
	if arith.Abs(wide.coef) != 1 || c.columns[wide.column].Width() == 1 || c.columns[boolean.column].Width() > 1 {
		return false
	}
	if c.slackOf(i) < c.freedomOf(wide.column)-tolerance {
		c.variableBound[wide.column] = i + 1
	}
	return true
}

// freedomOf returns how far a column is from its nearest bound, fixed or variable.
func (c *cutter) freedomOf(j int32) float64 {
	if i := c.variableBound[j]; i > 0 {
		return c.slackOf(i - 1)
	}
	return c.depthOf(j)
}

func (c *cutter) aggregate(seed int32) {
	c.multiples = append(c.multiples[:0], multiple{1, seed})
	for c.combine(c.multiples) && len(c.terms) <= longestRow {
		loosest, row := c.nextElimination()
		if c.substituteBounds() && c.combine(c.substituted) && c.roundBest() || row < 0 || len(c.multiples) > mostAggregations {
			return
		}
		ours, theirs := coefficientIn(&c.rows[row], loosest.column), -loosest.coef
		divisor := arith.GCD(arith.Abs(ours), arith.Abs(theirs))
		for i := range c.multiples {
			c.multiples[i].weight = arith.SatMul(c.multiples[i].weight, ours/divisor)
		}
		c.multiples = append(c.multiples, multiple{theirs / divisor, row})
	}
}

func coefficientIn(r *exactRow, column int32) int64 {
	return r.entries[slices.IndexFunc(r.entries, func(e exactEntry) bool { return e.column == column })].coef
}

// nextElimination returns the column of the sum that is furthest from its bounds, and a
// short row that has it and is not yet in the sum, or −1.
func (c *cutter) nextElimination() (loosest exactEntry, row int32) {
	row = -1
	furthest := isInside
	for _, e := range c.sum.entries {
		if len(c.tightRows[e.column]) < 2 {
			continue
		}
		freedom := c.freedomOf(e.column) * float64(arith.Abs(e.coef))
		if freedom <= furthest {
			continue
		}
		c.s.Spend(len(c.tightRows[e.column]))
		for _, i := range c.tightRows[e.column] {
			if !slices.ContainsFunc(c.multiples, func(m multiple) bool { return m.row == i }) &&
				(freedom > furthest || len(c.rows[i].entries) < len(c.rows[row].entries)) {
				loosest, row, furthest = e, i, freedom
			}
		}
	}
	return loosest, row
}

// substituteBounds lists the rows of the sum, and the variable bounds that replace its wide
// columns. It reports whether anything may be fractional then.
func (c *cutter) substituteBounds() (inside bool) {
	c.substituted = append(c.substituted[:0], c.multiples...)
	for _, e := range c.sum.entries {
		if i := c.variableBound[e.column] - 1; i >= 0 {
			c.substituted = append(c.substituted, multiple{-e.coef * coefficientIn(&c.rows[i], e.column), i})
		}
		inside = inside || c.liesInside(e.column)
	}
	return inside
}

// roundBest tries the coefficients of the columns between their bounds as divisors, then
// fractions of the best, and then the other bound of each such column.
func (c *cutter) roundBest() bool {
	const mostDivisors, mostComplements = 8, 6
	c.divisors = c.divisors[:0]
	best, most := int64(0), 0.0
	try := func(divisor int64) {
		if divisor > 1 && !slices.Contains(c.divisors, divisor) {
			c.divisors = append(c.divisors, divisor)
			if promise := c.promise(divisor); promise > most {
				best, most = divisor, promise
			}
		}
	}
	for i := 0; i < len(c.terms) && len(c.divisors) < mostDivisors; i++ {
		if t := &c.terms[i]; !t.ofRow && t.value > c.grains[t.index] {
			try(arith.Abs(t.coef))
		}
	}
	if best == 0 {
		return false
	}
	for first, parts := best, int64(2); parts <= 8 && first%parts == 0; parts *= 2 {
		try(first / parts)
	}
	for i, tries := 0, 0; i < len(c.terms) && tries < mostComplements; i++ {
		if t := &c.terms[i]; !t.ofRow && t.value > c.grains[t.index] && t.coef%best != 0 {
			c.complement(t)
			if promise := c.promise(best); promise > most {
				most = promise
			} else {
				c.complement(t)
			}
			tries++
		}
	}
	return most > leastEfficacy && c.round(best)
}
