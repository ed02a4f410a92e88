package floats

import (
	"math"
	"math/big"

	"example.com/portfolio/core/internal/floats/reals"
	"example.com/portfolio/internal/model"
)

// cell stands for a column in the integer model: its variable is ⌊column / size⌋. Where the
// column has no bound, the last cell holds all that lies beyond. An integer is its own cell.
type cell struct {
	x                 model.Var
	size              *big.Rat
	span              reals.Interval // of x
	isWide            bool           // the column is continuous
	openLow, openHigh bool
}

const (
	// cellsInRange is about the most cells on either side of 0, unless the rows have digits
	// to spare for finer ones.
	cellsInRange = 1 << 19
	// cellsOfCost is more, since the cost is a long sum, and usually near one end of its range.
	cellsOfCost = 1 << 24
	// mostRowMass is the size up to which a row stays of use to the engine's relaxation.
	mostRowMass = 1 << 42
)

// powerOfTen returns the least that is at least v, which is positive and finite.
func powerOfTen(v float64) *big.Rat {
	power, ten := whole(1), whole(10)
	for reals.Around(power).Lo >= v*10 {
		power.Quo(power, ten)
	}
	for reals.Around(power).Hi < v {
		power.Mul(power, ten)
	}
	return power
}

// addCells gives the integer model a relaxation of the system: every real solution, with each
// column replaced by its cell, satisfies it. So what the engine proves is true of the system.
func (t *translator) addCells() {
	ranges := t.cellRanges()
	sizes := t.cellSizes(ranges)
	for j, v := range t.System.Variables {
		x := t.System.Box[j]
		if v.IsInteger {
			t.cells = append(t.cells, t.integerCell(t.owners[j], x))
			continue
		}
		c := cell{size: sizes[j], isWide: true, openLow: x.Lo < -far, openHigh: x.Hi > far}
		x = ranges[j]
		c.x = t.Integers.NewInt(model.Range(c.of(x.Lo), c.of(x.Hi)))
		c.span = t.span(c.x)
		t.cells, t.Cells = append(t.cells, c), append(t.Cells, c.x)
	}
	rows := t.System.Rows
	for _, c := range t.System.Curves {
		rows = c.Envelope(rows[:len(rows):len(rows)], t.System.Box)
	}
	for _, r := range rows {
		if t.ctx.Err() != nil {
			return
		}
		if t.relax(r, 1); r.Relation == reals.Equal {
			t.relax(r, -1)
		}
	}
}

func (t *translator) integerCell(x model.Var, bounds reals.Interval) cell {
	end := func(v float64, none int64) int64 {
		if math.Abs(v) > mostMagnitude {
			return none
		}
		return int64(v)
	}
	t.Integers.Restrict(x, model.Range(end(bounds.Lo, model.NoMin), end(bounds.Hi, model.NoMax)))
	return cell{x: x, size: whole(1), span: t.span(x)}
}

// of returns the cell in which a finite value lies, if the cells went on for ever.
func (c cell) of(v float64) int64 { return multiple(new(big.Rat).SetFloat64(v), c.size, floor, 0) }

// relax adds what sign · (terms − bound) ≤ 0 says of the cells.
func (t *translator) relax(r *reals.Row, sign int64) {
	bound, strict := product(r.Bound.Rat(), whole(sign)), r.Relation == reals.Below
	scales, xs, mass := make([]*big.Rat, len(r.Terms)), make([]model.Var, len(r.Terms)), 0.0
	for i, u := range r.Terms {
		c := t.cells[u.Column]
		scales[i], xs[i] = product(product(u.Coef.Rat(), whole(sign)), c.size), c.x
		if scales[i].Sign() < 0 && c.isWide { // the column is below the start of the next cell
			bound, strict = new(big.Rat).Sub(bound, scales[i]), true
		}
		mass += float64(reals.Around(scales[i]).Magnitude() * max(1, min(c.span.Magnitude(), mostMagnitude)))
	}
	unit := commonUnit(scales)
	if !(mass < 1e300) {
		return
	} else if unit == nil || mass > mostRowMass*reals.Around(unit).Lo {
		unit = powerOfTen(max(mass/mostRowMass, 1e-300))
	}
	coefs := make([]int64, len(scales))
	bound = quotient(bound, unit)
	for i, scale := range scales {
		exact := quotient(scale, unit)
		if coefs[i] = exact.Num().Int64(); exact.IsInt() {
			continue
		}
		// What rounding adds to the left side is added to the right, at its greatest.
		span, size := t.cells[r.Terms[i].Column].span, new(big.Rat).Abs(exact)
		coefs[i] = int64(exact.Sign()) * floor(size.Add(size, big.NewRat(1, 2))).Int64()
		added := new(big.Rat).Sub(whole(coefs[i]), exact)
		worst := new(big.Rat).SetFloat64(span.Times(reals.Around(added)).Hi)
		if worst == nil {
			return
		}
		bound.Add(bound, worst)
	}
	limit := floor(bound)
	if strict && bound.IsInt() {
		limit.Sub(limit, big.NewInt(1))
	}
	if limit.CmpAbs(big.NewInt(mostMagnitude)) > 0 || !t.isCovered(r, coefs, limit.Int64()) {
		return
	}
	g := always
	if r.Guard != reals.None {
		g = when(t.owners[r.Guard])
	}
	t.call(g, "int_lin_le", t.ints(coefs...), t.vars(xs...), t.ints(limit.Int64()))
}

// isCovered reports whether a row on cells holds, whatever the others, while one that helps it is
// in a last cell without an end. Only then may it ignore how far beyond that the column lies.
func (t *translator) isCovered(r *reals.Row, coefs []int64, limit int64) bool {
	term := func(i int) reals.Interval {
		return t.cells[r.Terms[i].Column].span.Times(reals.Integers(coefs[i], coefs[i]))
	}
	most := reals.Point(0)
	for i := range coefs {
		most = most.Plus(reals.Point(term(i).Hi))
	}
	for i, coef := range coefs {
		if c := t.cells[r.Terms[i].Column]; coef >= 0 && c.openLow || coef <= 0 && c.openHigh {
			if !(most.Plus(reals.Point(-term(i).Hi)).Plus(reals.Point(term(i).Lo)).Hi <= reals.Integers(limit, limit).Lo) {
				return false
			}
		}
	}
	return true
}
