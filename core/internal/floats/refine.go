package floats

import (
	"math/big"

	"example.com/portfolio/core/internal/floats/reals"
)

// cellSizes returns the size of each continuous column's cells. A row on cells is loose by about
// one of each, and over a long chain of rows that adds up to more than the gap that a search
// has to close. So cells are made finer as long as no row must round a coefficient much for it.
func (t *translator) cellSizes(ranges reals.Box) []*big.Rat {
	const mostDigits = 3
	sizes, refinements := make([]*big.Rat, len(ranges)), make([]int, len(ranges))
	for j, v := range t.System.Variables {
		count := float64(cellsInRange)
		if reals.Column(j) == t.System.Goal.Column {
			count = cellsOfCost
		}
		if !v.IsInteger {
			sizes[j], refinements[j] = powerOfTen(max(ranges[j].Magnitude(), 1e-30)/count), mostDigits
		}
	}
	for _, r := range t.System.Rows {
		mass := 1e-280
		for _, u := range r.Terms {
			mass += float64(u.Coef.Magnitude() * min(ranges[u.Column].Magnitude(), far))
		}
		if t.ctx.Err() != nil || !(mass < 1e300) {
			continue
		}
		unit := powerOfTen(mass / mostRowMass)
		for _, u := range r.Terms {
			if refinements[u.Column] > 0 {
				refinements[u.Column] = spareDigits(quotient(product(u.Coef.Rat(), sizes[u.Column]), unit), refinements[u.Column])
			}
		}
	}
	for j, digits := range refinements {
		for range digits {
			sizes[j] = quotient(sizes[j], whole(10))
		}
	}
	return sizes
}

// spareDigits returns how often, up to most, a coefficient can be divided by ten and still be
// an integer, or so large that it is near one.
func spareDigits(coef *big.Rat, most int) (digits int) {
	const precise = 1e6
	for ; digits < most; digits++ {
		if coef = quotient(coef, whole(10)); !coef.IsInt() && reals.Around(coef).Magnitude() < precise {
			break
		}
	}
	return digits
}
