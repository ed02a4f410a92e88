package reals

import (
	"math"

	"example.com/portfolio/internal/model"
)

// Box holds an interval for each column.
type Box []Interval

// narrowing propagates bounds in a box.
type narrowing struct {
	*System
	box   Box
	moved bool // by enough to go round again
	work  int64
}

// run reports false if the box holds no solution.
func (n *narrowing) run(rows []*Row, curves []Curve) bool {
	// A first bound may take as many rounds as a chain of definitions has links.
	const mostRounds = 200
	n.moved = true
	for round := 0; n.moved && round < mostRounds; round++ {
		n.moved = false
		for i := range rows {
			if round%2 == 1 {
				i = len(rows) - 1 - i
			}
			if r := rows[i]; !n.byRow(r, one) || r.Relation == Equal && !n.byRow(r, one.Neg()) {
				return false
			}
		}
		for _, c := range curves {
			if !n.byCurve(c) {
				return false
			}
		}
	}
	return true
}

func (n *narrowing) narrow(j Column, to Interval) bool {
	had := n.box[j]
	if to = had.Meet(to); n.Variables[j].IsInteger {
		to = Interval{math.Ceil(to.Lo), math.Floor(to.Hi)}
	}
	if to == had {
		return !to.IsEmpty()
	}
	n.box[j] = to
	n.moved = n.moved || to.width() < had.width()*0.875 || had.Lo == -infinity && to.Lo > had.Lo || had.Hi == infinity && to.Hi < had.Hi
	return !to.IsEmpty()
}

// byRow propagates sign · (Σ terms − bound) ≤ 0.
func (n *narrowing) byRow(r *Row, sign Interval) bool {
	n.work += 4 * int64(len(r.Terms))
	least, unbounded := r.Bound.Times(sign).Neg().Lo, None
	for _, t := range r.Terms {
		switch term := t.Coef.Times(sign).Times(n.box[t.Column]).Lo; {
		case term > -infinity:
			least = sumDown(least, term)
		case unbounded != None:
			return true
		default:
			unbounded = t.Column
		}
	}
	if unbounded == None && (least > 0 || least == 0 && r.Relation == Below) {
		return false
	}
	for _, t := range r.Terms {
		coef, others := t.Coef.Times(sign), least
		if unbounded == None {
			term := coef.Times(n.box[t.Column])
			if term.width() < -least {
				continue
			}
			others = sumDown(least, -term.Lo)
		} else if unbounded != t.Column {
			continue
		}
		if !coef.has(0) && !n.narrow(t.Column, Interval{-infinity, -others}.Over(coef)) {
			return false
		}
	}
	return true
}

func (n *narrowing) byCurve(c Curve) bool {
	x, y, z, work := c.Narrow(n.box[c.X], n.box[max(c.Y, 0)], n.box[c.Z])
	n.work += work
	return n.narrow(c.Z, z) && n.narrow(c.X, x) && (c.F != nil || n.narrow(c.Y, y))
}

// Narrow returns what is left of the intervals of X, Y and Z, and the ticks that this took.
// If nothing is left, the last is empty.
func (c Curve) Narrow(x, y, z Interval) (_, _, _ Interval, ticks int64) {
	var image func(Interval) Interval
	counted := func(x Interval) Interval {
		ticks += 5
		return image(x)
	}
	if c.F == nil {
		if z = z.Meet(x.Times(y)); z.IsEmpty() {
			return x, y, z, 2
		}
		factor := func(x, by Interval) Interval {
			if !by.has(0) {
				return x.Meet(z.Over(by))
			}
			image = by.Times
			return shave(x, z, counted)
		}
		if x = factor(x, y); !x.IsEmpty() {
			y = factor(y, x)
		}
	} else if x = x.Meet(c.F.domain); !x.IsEmpty() {
		image = func(x Interval) Interval {
			if c.F.least != nil && c.F.least(x) > z.Magnitude() {
				return Interval{1, 0}
			}
			return c.F.image(x)
		}
		if z = z.Meet(counted(x)); !z.IsEmpty() {
			x = shave(x, z, counted)
		}
	}
	if x.IsEmpty() || c.F == nil && y.IsEmpty() {
		z = Interval{1, 0}
	}
	return x, y, z, ticks + 10
}

// shave removes from each end of x the longest part whose image misses z.
func shave(x, z Interval, image func(Interval) Interval) Interval {
	end := func(from, to float64) float64 {
		misses := func(upTo float64) bool { return image(Point(from).Hull(Point(upTo))).Meet(z).IsEmpty() }
		gone, kept := model.FloatCode(from), model.FloatCode(to)
		// The first step is a float inwards, since the end may be infinite or a pole.
		if from == to || !misses(math.Nextafter(from, to)) {
			return from
		}
		for mid := gone/2 + kept/2; min(gone, kept) < mid && mid < max(gone, kept); mid = gone/2 + kept/2 {
			if misses(model.FloatOf(mid)) {
				gone = mid
			} else {
				kept = mid
			}
		}
		return model.FloatOf(gone)
	}
	x.Lo = end(x.Lo, x.Hi)
	x.Hi = end(x.Hi, x.Lo)
	return x
}
