package relax

import (
	"cmp"
	"math"
	"slices"

	"example.com/portfolio/core/internal/relax/simplex"
	"example.com/portfolio/core/internal/rows"
)

// separateGomory rounds the rows of the tableau that belong to the most fractional columns.
func (c *cutter) separateGomory() {
	// The denominator has every small divisor, so that most weights are exact.
	const denominator, mostColumns = 720720 << 10, 50
	var fractional []simplex.Entry
	for j := int32(objectiveColumn + 1); int(j) < c.named; j++ {
		if _, f := math.Modf(c.values[j]); min(f, 1-f) > 2*c.grains[j] {
			fractional = append(fractional, simplex.Entry{Index: j, Value: math.Abs(f - 0.5)})
		}
	}
	slices.SortStableFunc(fractional, func(a, b simplex.Entry) int { return cmp.Compare(a.Value, b.Value) })
	for _, e := range fractional[:min(len(fractional), mostColumns)] {
		if c.combineScaled(c.exact.Combination(e.Index), denominator) && c.promise(denominator) > 0 {
			c.round(denominator)
		}
	}
	c.spend(c.s)
}

// combineScaled is combine for multiples of the simplex method's weights.
func (c *cutter) combineScaled(multipliers []simplex.Entry, scale float64) bool {
	if !(c.massOf(multipliers)*scale < rows.MaxMass) {
		return false
	}
	c.multiples = c.multiples[:0]
	for _, m := range multipliers {
		if c.rows[m.Index].mass > 0 {
			c.multiples = append(c.multiples, multiple{int64(math.Round(m.Value * scale)), m.Index})
		}
	}
	return c.combine(c.multiples)
}
