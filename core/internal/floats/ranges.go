package floats

import (
	"math"

	"example.com/portfolio/core/internal/floats/reals"
)

// far is the size from which a bound is no better than none.
const far = 1e30

// cellRanges returns the values that each column's cells tell apart. Where a bound is missing, any
// guess is sound. A good one is small, yet lets the column alone satisfy the rows that it helps,
// since those can then be kept.
func (t *translator) cellRanges() reals.Box {
	box, largest := t.System.Box, 1.0
	for _, r := range t.System.Rows {
		largest = max(largest, r.Bound.Magnitude())
	}
	for _, x := range box {
		if x.Magnitude() <= far {
			largest = max(largest, x.Magnitude())
		}
	}
	ranges, guess := make(reals.Box, len(box)), min(float64(4*largest), far)
	for j, x := range box {
		if ranges[j] = x; x.Lo < -far {
			ranges[j].Lo = min(x.Hi, 0) - guess
		}
		if x.Hi > far {
			ranges[j].Hi = max(x.Lo, 0) + guess
		}
		ranges[j] = reals.Interval{Lo: min(ranges[j].Lo, 1e300), Hi: max(ranges[j].Hi, -1e300)}
	}
	// First for the rows whose other columns have bounds, and then along chains of definitions.
	const rounds = 4
	for round := range rounds {
		for _, r := range t.System.Rows {
			if stretch(ranges, box, r, 1, round > 0); r.Relation == reals.Equal {
				stretch(ranges, box, r, -1, round > 0)
			}
		}
	}
	return ranges
}

// stretch widens the ranges of the columns without a bound that help sign · (terms − bound) ≤ 0.
// If other guesses count, it does so only for a lone helper: more would feed on each other.
func stretch(ranges, box reals.Box, r *reals.Row, sign float64, guessesCount bool) {
	others, excess, helpers := box, r.Bound.Times(reals.Point(-sign)).Hi, 0
	if guessesCount {
		others = ranges
	}
	coef := func(u reals.Term) reals.Interval { return u.Coef.Times(reals.Point(sign)) }
	helps := func(u reals.Term) bool {
		return coef(u).Hi < 0 && box[u.Column].Hi > far || coef(u).Lo > 0 && box[u.Column].Lo < -far
	}
	for _, u := range r.Terms {
		if !helps(u) {
			excess += coef(u).Times(others[u.Column]).Hi
		} else if helpers++; !guessesCount {
			excess += coef(u).Times(box[u.Column]).Hi
		}
	}
	if helpers == 0 || guessesCount && helpers > 1 {
		return
	}
	for _, u := range r.Terms {
		if need := -excess / coef(u).Lo; helps(u) && math.Abs(need) < far {
			if x := &ranges[u.Column]; coef(u).Hi < 0 {
				x.Hi = max(x.Hi, need+float64(math.Abs(need)/1024))
			} else {
				x.Lo = min(x.Lo, need-float64(math.Abs(need)/1024))
			}
		}
	}
}
