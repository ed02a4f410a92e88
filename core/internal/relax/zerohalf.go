package relax

import (
	"cmp"
	"math/bits"
	"slices"
)

// parityRow is a sum of rows modulo 2.
type parityRow struct {
	bits    []uint64 // its odd columns that lie between their bounds, and then the rows in the sum
	slack   float64
	odd     bool // its right side
	pivoted bool
}

func (r *parityRow) has(bit int) bool { return r.bits[bit/64]>>(bit%64)&1 != 0 }
func (r *parityRow) set(bit int)      { r.bits[bit/64] |= 1 << (bit % 64) }

// visit calls f for each bit that is set among the given words, counted from the first of them.
func visit(words []uint64, f func(bit int)) {
	for k, word := range words {
		for ; word != 0; word &= word - 1 {
			f(64*k + bits.TrailingZeros64(word))
		}
	}
}

// separateZeroHalves looks for nearly tight rows whose sum is even on the left and odd on
// the right, by Gaussian elimination modulo 2 (Koster, Zymolka and Kutschka 2009).
func (c *cutter) separateZeroHalves() {
	chosen, columns := c.parityInput()
	words := (len(columns) + 63) / 64
	system := c.paritySystem(chosen, columns, words)
	for bit := 0; bit < len(columns) && !c.isLate(); bit++ {
		p := slices.IndexFunc(system, func(r parityRow) bool { return !r.pivoted && r.slack < isInside && r.has(bit) })
		if c.s.Spend(len(system) >> 2); p < 0 {
			continue
		}
		pivot := &system[p]
		pivot.pivoted = true
		for k := range system {
			if r := &system[k]; k != p && r.has(bit) {
				for w, word := range pivot.bits {
					r.bits[w] ^= word
				}
				r.odd = r.odd != pivot.odd
				c.s.Spend(len(r.bits)>>3 + 1)
			}
		}
	}
	const mostCuts = 100
	for k, tried := 0, 0; k < len(system) && tried < mostCuts; k++ {
		r := &system[k]
		loss := r.slack
		visit(r.bits[:words], func(bit int) { loss += c.depthOf(columns[bit]) })
		if !r.odd || loss > 0.9 {
			continue
		}
		c.multiples = c.multiples[:0]
		visit(r.bits[words:], func(bit int) {
			i := chosen[bit]
			_, sign, _ := nearer(c.rows[i].lo, c.rows[i].hi, c.activityOf(i))
			c.multiples = append(c.multiples, multiple{-int64(sign), i})
		})
		if tried++; c.combine(c.multiples) && c.right&1 != 0 {
			c.round(2)
		}
	}
}

// parityInput returns the rows to combine, the shortest first, and their odd columns, the deepest first.
func (c *cutter) parityInput() (chosen, columns []int32) {
	const mostRows = 1000
	counts := func(e exactEntry) bool { return e.coef&1 != 0 && c.depthOf(e.column) > tolerance }
	for i := range int32(len(c.rows)) {
		if c.isUsable(i) && c.slackOf(i) < 0.9 && slices.ContainsFunc(c.rows[i].entries, counts) {
			chosen = append(chosen, i)
		}
	}
	c.s.Spend(c.entries >> 2)
	size := func(i int32) int { return len(c.rows[i].entries) + longestRow*int(min(1, c.slackOf(i)/isInside)) }
	slices.SortStableFunc(chosen, func(i, k int32) int { return cmp.Compare(size(i), size(k)) })
	c.s.Spend(8 * len(chosen))
	chosen = chosen[:min(len(chosen), mostRows)]
	for _, i := range chosen {
		for _, e := range c.rows[i].entries {
			if counts(e) {
				columns = append(columns, e.column)
			}
		}
	}
	slices.SortFunc(columns, func(j, k int32) int { return cmp.Or(cmp.Compare(c.depthOf(k), c.depthOf(j)), cmp.Compare(j, k)) })
	c.s.Spend(8 * len(columns))
	return chosen, slices.Compact(columns)
}

func (c *cutter) paritySystem(chosen, columns []int32, words int) []parityRow {
	bitOf := make(map[int32]int, len(columns))
	for bit, j := range columns {
		bitOf[j] = bit
	}
	width := words + (len(chosen)+63)/64
	system, block := make([]parityRow, len(chosen)), make([]uint64, width*len(chosen))
	for k, i := range chosen {
		r, row := &system[k], &c.rows[i]
		right, _, slack := nearer(row.lo, row.hi, c.activityOf(i))
		r.bits, r.slack = block[k*width:][:width], slack
		r.set(64*words + k)
		for _, e := range row.entries {
			col := &c.columns[e.column]
			from, _, depth := nearer(col.least, col.most, c.values[e.column])
			if right -= e.coef * from; e.coef&1 != 0 && depth > tolerance {
				r.set(bitOf[e.column])
			}
		}
		r.odd = right&1 != 0
		c.s.Spend(len(row.entries) + width>>3)
	}
	return system
}
