package floats

import (
	"math"

	"example.com/portfolio/core/internal/floats/reals"
	"example.com/portfolio/internal/model"
)

// CellCurve is a curve of the system, as the integer model sees it.
type CellCurve struct {
	// Vars are the cells of X, Y and Z. A function of one variable has X twice.
	Vars  [3]model.Var
	curve reals.Curve
	cells [3]cell
	sizes [3]reals.Interval
	boxes [3]reals.Interval
}

// CellRange is the bounds of a cell.
type CellRange = model.Interval

// CellCurves returns the system's curves.
func (t *Translation) CellCurves() []CellCurve {
	curves := make([]CellCurve, len(t.System.Curves))
	for i, c := range t.System.Curves {
		curves[i].curve = c
		arguments := c.Arguments()
		for k, j := range []reals.Column{c.X, arguments[len(arguments)-1], c.Z} {
			curves[i].Vars[k], curves[i].cells[k] = t.cells[j].x, t.cells[j]
			curves[i].sizes[k], curves[i].boxes[k] = reals.Around(t.cells[j].size), t.System.Box[j]
		}
	}
	return curves
}

// Narrow returns the cells that still hold points of the curve, or false if there are none.
func (c *CellCurve) Narrow(had [3]CellRange) (left [3]CellRange, ok bool, ticks int64) {
	var x [3]reals.Interval
	for k, r := range had {
		if x[k] = c.cells[k].contents(r, c.sizes[k]).Meet(c.boxes[k]); x[k].IsEmpty() {
			return had, false, 1
		}
	}
	if x[0], x[1], x[2], ticks = c.curve.Narrow(x[0], x[1], x[2]); x[2].IsEmpty() {
		return had, false, ticks
	}
	for k := range left {
		left[k] = c.cells[k].covering(x[k], c.sizes[k])
	}
	return left, true, ticks + 30
}

// contents returns the values that a range of cells holds.
func (c cell) contents(r CellRange, size reals.Interval) reals.Interval {
	if !c.isWide {
		return reals.Integers(r.Min, r.Max)
	}
	x := reals.Integers(r.Min, r.Max+1).Times(size)
	if c.openLow && float64(r.Min) <= c.span.Lo {
		x.Lo = math.Inf(-1)
	}
	if c.openHigh && float64(r.Max) >= c.span.Hi {
		x.Hi = math.Inf(1)
	}
	return x
}

// covering returns the cells that hold the given values.
func (c cell) covering(x, size reals.Interval) CellRange {
	lo, hi := math.Ceil(x.Lo), math.Floor(x.Hi)
	if c.isWide {
		x = x.Over(size)
		lo, hi = min(math.Floor(x.Lo), c.span.Hi), max(math.Floor(x.Hi), c.span.Lo)
	}
	r := CellRange{Min: model.NoMin, Max: model.NoMax}
	if lo > -mostMagnitude {
		r.Min = int64(min(lo, mostMagnitude))
	}
	if hi < mostMagnitude {
		r.Max = int64(max(hi, -mostMagnitude))
	}
	return r
}
