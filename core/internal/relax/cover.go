package relax

import (
	"cmp"
	"slices"

	"example.com/portfolio/core/internal/arith"
)

// item is a literal with a weight, and its value in the solution.
type item struct {
	weight int64
	value  float64
	lit    literal
}

func (c *cutter) valueOf(l literal) float64 {
	if l&1 != 0 {
		return 1 - c.values[l.column()]
	}
	return c.values[l.column()]
}

// separateCovers reads the nearer side of each row as a knapsack of its Booleans.
func (c *cutter) separateCovers() {
	for i := int32(0); int(i) < len(c.rows) && !c.isLate(); i++ {
		r := &c.rows[i]
		c.s.Spend(len(r.entries)>>2 + 1)
		if len(r.entries) < 3 || !c.isUsable(i) || !slices.ContainsFunc(r.entries, func(e exactEntry) bool {
			return arith.Abs(e.coef) > 1 && c.columns[e.column].Width() == 1 && c.liesInside(e.column)
		}) {
			continue
		}
		_, sign, _ := nearer(r.lo, r.hi, c.activityOf(i))
		if sign < 0 || r.lo == r.hi {
			c.cover(r, 1, r.hi)
		}
		if sign > 0 || r.lo == r.hi {
			c.cover(r, -1, -r.lo)
		}
	}
}

// cover proposes that not all of some items fit. Another item counts for as many of the
// heaviest of those as it outweighs together (Balas 1975).
func (c *cutter) cover(r *exactRow, sign, room int64) {
	items := c.items[:0]
	for _, e := range r.entries {
		col, coef := &c.columns[e.column], sign*e.coef
		room -= min(coef*col.least, coef*col.most)
		if l := literalOf(e.column); col.Width() == 1 && col.least < col.most {
			if coef < 0 {
				l = l.not()
			}
			items = append(items, item{arith.Abs(coef), c.valueOf(l), l})
		}
	}
	c.items = items
	c.s.Spend(6 * len(items))
	slices.SortStableFunc(items, func(p, q item) int { return cmp.Compare((1-p.value)/float64(p.weight), (1-q.value)/float64(q.weight)) })
	size, spare := 0, -room-1
	for ; size < len(items) && spare < 0; size++ {
		spare += items[size].weight
	}
	if spare < 0 || size == 0 {
		return
	}
	// A minimal cover is the stronger; the items of least value leave first.
	slices.SortStableFunc(items[:size], func(p, q item) int { return cmp.Compare(q.value, p.value) })
	for k := size - 1; k >= 0; k-- {
		if items[k].weight <= spare {
			size, spare = size-1, spare-items[k].weight
			items[k], items[size] = items[size], items[k]
		}
	}
	slices.SortStableFunc(items[:size], func(p, q item) int { return cmp.Compare(q.weight, p.weight) })
	c.sum.bound = int64(size - 1)
	for k := range size {
		if c.sum.addLiteral(1, items[k].lit); k > 0 {
			items[k].weight += items[k-1].weight
		}
	}
	for _, other := range items[size:] {
		count, _ := slices.BinarySearchFunc(items[:size], other.weight+1, func(p item, w int64) int { return cmp.Compare(p.weight, w) })
		c.sum.addLiteral(int64(count), other.lit)
	}
	c.propose()
}
