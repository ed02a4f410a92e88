package reals

import "math"

// Envelope appends rows that hold for the curve within the box. They close in on it with
// the square of the box's width.
func (c Curve) Envelope(rows []*Row, box Box) []*Row {
	x := box[c.X]
	if c.F == nil {
		// McCormick, 1976: (X − a)(Y − b) has a known sign at each corner (a, b).
		y := box[c.Y]
		for _, corner := range [][3]float64{{x.Lo, y.Lo, -1}, {x.Hi, y.Hi, -1}, {x.Lo, y.Hi, 1}, {x.Hi, y.Lo, 1}} {
			a, b, side := corner[0], corner[1], corner[2]
			rows = appendRow(rows, Point(-side*a).Times(Point(b)).Hi,
				Term{number(side), c.Z}, Term{number(-side * b), c.X}, Term{number(-side * a), c.Y})
		}
		return rows
	}
	if x = x.Meet(c.F.domain); x.IsEmpty() || x.Lo == x.Hi {
		return rows
	}
	side := c.outside(x)
	if side == 0 {
		// By the mean value theorem, the curve lies between the extreme slopes from either end.
		slope := c.F.slope(x)
		for _, end := range []float64{x.Lo, x.Hi} {
			for _, d := range []float64{slope.Lo, slope.Hi} {
				side := 1.0
				if (end == x.Lo) == (d == slope.Lo) {
					side = -1
				}
				rows = c.appendLine(rows, x, side, end, slope, d)
			}
		}
		return rows
	}
	for _, at := range []float64{x.Lo, x.middle(), x.Hi} {
		rows = c.appendTangent(rows, x, side, at)
	}
	if !x.IsFinite() {
		return rows
	}
	d := (c.F.at(x.Hi) - c.F.at(x.Lo)) / x.width() // of the chord
	height := func(v float64) Interval { return c.F.image(Point(v)).minus(Point(d).Times(Point(v))) }
	return appendRow(rows, height(x.Lo).Hull(height(x.Hi)).Times(Point(-side)).Hi, Term{number(-side), c.Z}, Term{number(side * d), c.X})
}

// outside returns the side of the curve on which its tangents lie: −1 if it is convex on x,
// 1 if it is concave, and else 0.
func (c Curve) outside(x Interval) float64 {
	switch bend := c.F.bend(x); {
	case bend.Lo >= 0:
		return -1
	case bend.Hi <= 0:
		return 1
	}
	return 0
}

func (c Curve) appendTangent(rows []*Row, x Interval, side, at float64) []*Row {
	if !Point(at).IsFinite() {
		return rows
	}
	slope := c.F.slope(Point(at))
	switch {
	case x.Hi == infinity && side < 0, x.Lo == -infinity && side > 0:
		return c.appendLine(rows, x, side, at, slope, slope.Lo)
	default:
		return c.appendLine(rows, x, side, at, slope, slope.Hi)
	}
}

// appendLine appends a row side · (Z − d · X) ≤ bound, given that on that side
// Z is bounded by F(at) + s · (X − at), for some s in slope.
func (c Curve) appendLine(rows []*Row, x Interval, side, at float64, slope Interval, d float64) []*Row {
	if !Point(at).IsFinite() || !Point(d).IsFinite() {
		return rows
	}
	height := c.F.image(Point(at)).minus(Point(d).Times(Point(at))).Plus(slope.minus(Point(d)).Times(x.minus(Point(at))))
	return appendRow(rows, height.Times(Point(side)).Hi, Term{number(side), c.Z}, Term{number(-side * d), c.X})
}

// appendRow leaves out a row whose numbers are of no use, or that names a column twice.
func appendRow(rows []*Row, bound float64, terms ...Term) []*Row {
	const huge = 1e15
	r := &Row{Bound: number(bound), Guard: None}
	for i, t := range terms {
		if !(t.Coef.Magnitude() < huge) || i > 0 && t.Column == terms[0].Column {
			return rows
		}
		if t.Coef.Lo != 0 {
			r.Terms = append(r.Terms, t)
		}
	}
	if !(math.Abs(bound) < huge*huge) {
		return rows
	}
	return append(rows, r)
}
